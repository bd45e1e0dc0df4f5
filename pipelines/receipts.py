"""What a command notes of its run, for `pipelines.history` to file with Dagster.

Starting Dagster and its database takes longer than most runs, so a command does not.
"""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC
from pathlib import Path

from assets.answer import PlanPage, plan_page
from assets.ledger import Start
from tailrace.errors import TailraceError
from tailrace.home import Home, write_whole
from tailrace.warehouse.files import reading

#: Filing one takes Dagster a third of a second, and a first `tailrace ui` files them all.
_KEPT = 100


@dataclass
class Receipt:
    run_id: str
    command: str
    #: In seconds since the epoch.
    started: float
    ended: float = 0
    #: The stages that had work: the name, start and end of each, and what it did.
    steps: list[tuple[str, float, float, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: What stopped the run, or else the plan that it published.
    error: str | None = None
    page: PlanPage | None = None


def dagster_folder(home: Home) -> Path:
    return home.root / ".dagster"


def receipt_files(home: Home) -> list[Path]:
    """List the receipts, oldest first. Each is named for its run."""
    return sorted(_folder(home).glob("*.json"))


def read_receipt(path: Path) -> Receipt | None:
    """Return None for a damaged one."""
    try:
        fields = json.loads(path.read_bytes())
        return Receipt(**fields | {"page": fields["page"] and PlanPage(**fields["page"])})
    except (OSError, ValueError, TypeError, KeyError):
        return None


@contextmanager
def receipted(home: Home, start: Start, command: str) -> Iterator[Receipt]:
    """Yield a receipt for a block that publishes the warehouse, and keep it however that ends."""
    receipt = Receipt(start.run_id, command, start.at.replace(tzinfo=UTC).timestamp())
    try:
        yield receipt
        with reading(home) as connection:
            receipt.page = plan_page(connection)
    except BaseException as error:
        receipt.error = str(error) if isinstance(error, TailraceError) else repr(error)
        raise
    finally:
        receipt.ended = time.time()
        with suppress(OSError):  # The run's own results stand, and run_log has it.
            _keep(home, receipt)


def _keep(home: Home, receipt: Receipt) -> None:
    for path in [*receipt_files(home)[:-_KEPT], *_folder(home).glob(".*-tmp")]:
        path.unlink()
    write_whole(_folder(home) / f"{receipt.run_id}.json", json.dumps(asdict(receipt)).encode())


def _folder(home: Home) -> Path:
    return dagster_folder(home) / "commands"
