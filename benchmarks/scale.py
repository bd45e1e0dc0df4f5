"""A first run on N plants against a tenth as many: ``python -m benchmarks.scale [N]``.

The larger fleet is then run again with one plant's record changed.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import TAILRACE, Usage, show, usage_of
from benchmarks.synthetic import record, write_fleet


def run(home: Path) -> Usage:
    return usage_of([*TAILRACE, "run", "--home", home], memory=True)


def main(plants: int = 1400) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_fleet(few := Path(scratch, "few"), plants // 10)
        write_fleet(many := Path(scratch, "many"), plants)
        small, large = run(few), run(many)
        ratio = large.seconds / small.seconds
        cpu = f"CPU {large.cpu_seconds / small.cpu_seconds:.1f}x"
        times = f"{ratio:.1f}x ({large.seconds:.0f} s, {small.seconds:.0f} s; {cpu})"
        show(f"{plants:,} plants against {plants // 10:,}", times, "11x", ratio <= 11)
        show(f"peak memory, {plants:,} plants", f"{large.gib:.2f} GiB", "2 GiB", 0 < large.gib < 2)

        changed = min((many / "inputs" / "flows").iterdir())
        record(np.random.default_rng(9), mean_cfs=1500, head_ft=60).to_csv(changed, index=False)
        again = run(many).seconds
        print(f"One changed record: {again / large.seconds:.2f} of the first run ({again:.0f} s).")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
