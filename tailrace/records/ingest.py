"""Each plant's flow files as one record."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flows import read_flows
from tailrace.sources.record import VARIABLES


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
        frames[name] = rows = record.rows.dropna(subset=VARIABLES, how="all")
        summary.append(
            {
                "plant_id": plant_id,
                "source_file": name,
                "layout": record.layout,
                "first_date": rows["date"].min(),
                "last_date": rows["date"].max(),
                "rows_read": len(rows),
                "notes": " ".join(record.notes),
            }
        )
    flows = rows if len(frames) == 1 else _overlaid(frames)
    return {"raw_flows": flows.assign(plant_id=plant_id), "flow_files": pd.DataFrame(summary)}


def _overlaid(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = pd.concat(frames, names=["file", None]).reset_index("file").reset_index(drop=True)
    # Days prevail over months downstream, so fetched days must make way for the user's months.
    fetched, values = rows["file"].str.startswith("fetched/"), rows[list(VARIABLES)]
    own_months = values.notna().mul(~fetched & (rows["time_step"] == "month"), axis=0)
    covered = own_months.groupby(rows["date"].to_numpy().astype("M8[M]")).transform("any")
    rows[list(VARIABLES)] = values.mask(covered.mul(fetched, axis=0))
    rows = rows.drop(columns="file").dropna(subset=VARIABLES, how="all")
    return rows.groupby(["date", "time_step"], as_index=False).last()
