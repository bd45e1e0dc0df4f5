"""Flow files to Parquet."""

from collections.abc import Iterator

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.records.ingest import ingest_flows, unmatched_flows
from tailrace.records.input_files import flow_files
from tailrace.tables.flows import RAW_FLOWS
from tailrace.tables.ingest import FLOW_FILES, UNMATCHED_FLOWS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task


def _plan(run: Run) -> Iterator[Task | Failure]:
    plants, bad_plants = run.catalog
    unmatched: dict[str, int] = {}
    for plant_id, paths in sorted(flow_files(run.home, plants).items()):
        if plant_id in plants:
            files = [(p, run.file_name(p), run.settings.reading.for_file(p)) for p in paths]
            yield Task(plant_id, ingest_flows, plant_id, files, plant_id=plant_id)
        elif plant_id in bad_plants:
            continue
        elif _is_eia_code(plant_id):
            unmatched |= {run.file_name(path): int(plant_id) for path in paths}
        else:
            problem = (
                f"there is no plant {plant_id!r}; {suggest(plant_id, plants)}. "
                "Name the file, or a folder that holds it, for the plant, or describe the plant "
                f"in inputs/plants/{plant_id}.toml"
            )
            yield Failure(run.file_name(paths[0]), str(InputError(problem, file=paths[0])))
    if unmatched:
        yield Task("unmatched files", unmatched_flows, unmatched)


def _is_eia_code(name: str) -> bool:
    """A fleet's records may be of more plants than were added. A gauge's number is longer."""
    return name.isdecimal() and len(name) <= 5


INGEST = Stage(
    "ingest",
    group="ingest",
    description="Reads each plant's flow files, whatever their layout, into US units.",
    reads=(),
    writes=(RAW_FLOWS, FLOW_FILES, UNMATCHED_FLOWS),
    plan=_plan,
    essential=True,
)
