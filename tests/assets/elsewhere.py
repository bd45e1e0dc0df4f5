"""Makes a Dask worker like one on another computer. Workers import this, and none of the tests."""

import os
import sys

import distributed


class Elsewhere(distributed.WorkerPlugin):
    """Hides a folder and our outer packages from the workers, and notes each task's process."""

    name = "elsewhere"

    def __init__(self, hidden, notes, die_at):
        self.hidden, self.notes, self.die_at = str(hidden), notes, die_at

    def setup(self, worker):
        def hide(event, arguments):
            if event in ("open", "os.scandir") and str(arguments[0]).startswith(self.hidden):
                raise FileNotFoundError(arguments[0])

        sys.addaudithook(hide)
        for name in list(sys.modules):
            if name.partition(".")[0] in ("assets", "schemas", "pipelines"):
                sys.modules[name] = None  # Their owner has packages of these names.

    def transition(self, key, start, finish, **_):
        if finish == "executing":
            with self.notes.open("a") as file:
                print(os.getpid(), file=file)
            died = self.notes.with_suffix(".died")
            if len(self.notes.read_text().split()) >= self.die_at:
                died.touch(exist_ok=False)  # Only the first to get here dies.
                os.kill(os.getpid(), 9)
