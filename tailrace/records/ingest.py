"""Each plant's flow files as one record."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flows import read_flows
from tailrace.sources.record import VARIABLES, repeated_text
from tailrace.sources.remarks import Remark


def ingest_flows(
    plant_id: str, files: Sequence[tuple[Path, str, ReadingOptions]]
) -> dict[str, pd.DataFrame]:
    """Read a plant's files. Where two give a variable for the same date, the later file stands.

    Parameters
    ----------
    files
        Each file with its name in tables and the options for reading it.
    """
    frames, summary = {}, []
    for path, name, options in files:
        record = read_flows(path, options)
        frames[name] = rows = _with_values(record.rows)
        summary.append(
            {
                "plant_id": plant_id,
                "source_file": name,
                "layout": record.layout,
                "first_date": rows["date"].min(),
                "last_date": rows["date"].max(),
                "rows_read": len(rows),
                "notes": " ".join(record.notes),
                "remarks": "\n".join(n for n in record.notes if isinstance(n, Remark)) or None,
            }
        )
    flows = rows if len(frames) == 1 else _overlaid(frames)
    flows = flows.assign(plant_id=repeated_text(plant_id, len(flows)))
    return {"raw_flows": flows, "flow_files": pd.DataFrame(summary)}


def unmatched_flows(codes: Mapping[str, int]) -> dict[str, pd.DataFrame]:
    """List the files that are no plant's, given the EIA code of each."""
    return {"unmatched_flows": pd.DataFrame(codes.items(), columns=["source_file", "eia_code"])}


def _with_values(rows: pd.DataFrame) -> pd.DataFrame:
    blank = np.isnan([rows[name].to_numpy() for name in VARIABLES]).all(axis=0)
    return rows[~blank] if blank.any() else rows


def _overlaid(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = pd.concat(frames, names=["file", None]).reset_index("file").reset_index(drop=True)
    # Days prevail over months downstream, so fetched days must make way for the user's months.
    fetched, values = rows["file"].str.startswith("fetched/"), rows[list(VARIABLES)]
    own_months = values.notna().mul(~fetched & (rows["time_step"] == "month"), axis=0)
    covered = own_months.groupby(rows["date"].to_numpy().astype("M8[M]")).transform("any")
    rows[list(VARIABLES)] = values.mask(covered.mul(fetched, axis=0))
    rows = _with_values(rows.drop(columns="file"))
    return rows.groupby(["date", "time_step"], as_index=False).last()
