"""A program that runs a toy stage on three workers: ``python -m tests.assets.toy HOME KIND``."""

import os
import sys
import threading
import time
from pathlib import Path

from assets.cache.run import LakeRun
from assets.running import workers
from assets.running.execute import execute_stages
from tailrace.home import Home
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def nothing():
    return {}


def dawdle():
    os.write(1, f"{os.getpid()}\n".encode())
    time.sleep(600)


if __name__ == "__main__":
    from tests.assets import toy

    if sys.argv[2] == "beside a thread":
        threading.Thread(target=time.sleep, args=[600], daemon=True).start()
        workers._START_SECONDS = -1
    stage = Stage("toy", "toy", "", (), (), lambda _: [Task(name, toy.dawdle) for name in "abc"])
    with workers.Workers(3) as three:
        execute_stages(LakeRun(Home(Path(sys.argv[1])), [stage]), [stage], three)
