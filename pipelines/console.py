"""What the command line prints. Users' text is never read as markup or terminal codes."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, Task, TextColumn
from rich.table import Table
from rich.text import Text

#: Piped output is not folded to a terminal's width.
_UNLIMITED_WIDTH = 10_000


def _console(*, stderr: bool = False) -> Console:
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=_UNLIMITED_WIDTH if piped else None)


def _text(value: object, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(value)), style=style)


def say(message: str, style: str = "") -> None:
    _console().print(_text(message, style), soft_wrap=True)


def warn(message: str) -> None:
    _console(stderr=True).print(_text(f"Note: {message}", "yellow"), soft_wrap=True)


def complain(message: str) -> None:
    _console(stderr=True).print(_text(f"Error: {message}", "red"), soft_wrap=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100_000 else f"{value:,.6g}"
    return "" if value is None else str(value)


def show_table(
    columns: Sequence[str], rows: Sequence[Sequence[object]], numeric: Iterable[str] = ()
) -> None:
    """Print rows, with numbers and the columns named in `numeric` set to the right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, name in enumerate(columns):
        right = name in numeric or any(isinstance(r[index], int | float | Decimal) for r in rows)
        table.add_column(_text(name), justify="right" if right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(_text(_cell(value)) for value in row))
    _console().print(table)


@contextmanager
def progress() -> Iterator[Callable[..., None]]:
    """Yield a function that reports a step under way, as `assets.running.execute.Progress` does.

    A terminal gets a bar for each such step, and a pipe a line.
    """
    with ExitStack() as stack:
        console = _console(stderr=True)
        with suppress(OSError):
            # During a run Dagster points the standard streams at its log files.
            copy = os.dup(sys.stderr.fileno())
            console.file = stack.enter_context(
                os.fdopen(copy, "w", encoding=sys.stderr.encoding, errors="replace")
            )
        if console.is_terminal:
            yield stack.enter_context(_Bars(console)).report
            return
        told = set()

        def tell(step: str, *_: object) -> None:
            if step not in told:
                told.add(step)
                console.print(_text(f"... {step}"))

        yield tell


class _Bars(Progress):
    """It redraws when told to. A thread to redraw it would stop the workers from being forked."""

    def __init__(self, console: Console) -> None:
        super().__init__(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TextColumn("{task.fields[state]}", markup=False),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._steps: dict[str, Task] = {}

    def report(self, step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
        for name, task in list(self._steps.items()):
            if name != step and task.total is None:  # It has no count, so the next step ends it.
                self.remove_task(self._steps.pop(name).id)
        if step not in self._steps:
            self.add_task(_text(step).plain, total=total or None, state="")
            self._steps[step] = self.tasks[-1]
        task, state = self._steps[step], f"{done:,} of {total:,} {unit}" if total else ""
        if done and task.elapsed:
            state += f", {timedelta(seconds=round(task.elapsed * (total - done) / done))} left"
        if total and done == total:
            self.remove_task(self._steps.pop(step).id)
        else:
            self.update(task.id, completed=done, state=state)
        self.refresh()
