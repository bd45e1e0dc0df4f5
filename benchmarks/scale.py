"""A first run on N plants against a tenth as many: ``python -m benchmarks.scale [N]``."""

import sys
import tempfile
from pathlib import Path

from benchmarks.measure import TAILRACE, Usage, show, usage_of
from benchmarks.synthetic import write_fleet


def first_run(plants: int) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        write_fleet(Path(folder), plants)
        return usage_of([*TAILRACE, "run", "--home", folder], memory=True)


def main(plants: int = 1400) -> None:
    small, large = first_run(plants // 10), first_run(plants)
    ratio, times = large.seconds / small.seconds, f"{large.seconds:.0f} s, {small.seconds:.0f} s"
    show(
        f"{plants:,} plants against {plants // 10:,}", f"{ratio:.1f}x ({times})", "11x", ratio <= 11
    )
    show(f"peak memory, {plants:,} plants", f"{large.gib:.2f} GiB", "2 GiB", 0 < large.gib < 2)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
