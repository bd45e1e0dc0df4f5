"""What the latest fetch of each source came to."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Literal, get_args

import pandas as pd
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from tailrace.errors import InputError
from tailrace.home import write_whole

Kind = Literal["flows", "generation", "prices", "emissions"]
State = Literal["updated", "unchanged", "stale", "skipped"]
KINDS: tuple[Kind, ...] = get_args(Kind)


class SourceStatus(BaseModel):
    """The outcome for one source. A stale source keeps the files of its last success."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    source: str
    kind: Kind
    plant_id: str | None = None
    service: str
    state: State
    message: str = ""
    checked_at: datetime
    last_success_at: datetime | None = None
    last_change_at: datetime | None = None


def read_statuses(path: Path) -> list[SourceStatus]:
    try:
        return TypeAdapter(list[SourceStatus]).validate_json(path.read_bytes())
    except (OSError, ValidationError) as error:
        raise InputError("cannot be read; the next fetch writes it afresh", file=path) from error


def write_statuses(path: Path, statuses: Iterable[SourceStatus]) -> None:
    in_order = sorted(statuses, key=lambda status: (status.kind, status.source))
    write_whole(path, TypeAdapter(list[SourceStatus]).dump_json(in_order, indent=1))


def status_frames(path: Path) -> dict[str, pd.DataFrame]:
    """Return the rows of the table ``source_status``."""
    rows = [status.model_dump() for status in read_statuses(path)]
    frame = pd.DataFrame(rows, columns=list(SourceStatus.model_fields))
    for name in ("checked_at", "last_success_at", "last_change_at"):
        frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_localize(None)
    return {"source_status": frame}
