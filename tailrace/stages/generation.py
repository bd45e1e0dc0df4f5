"""Generation files to Parquet, and to one record for each plant."""

from collections.abc import Iterator

from tailrace.records.generation import ingest_generation, merge_generation
from tailrace.records.input_files import data_files, owner_of
from tailrace.tables.flows import RECORDED_GENERATION
from tailrace.tables.generation import INCOMPLETE_GENERATION, RAW_GENERATION, UNMATCHED_GENERATION
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan_files(run: Run) -> Iterator[Task]:
    plants, bad_plants = run.catalog
    known = {plant.id: (plant.name, plant.eia_codes) for plant in plants.values()}
    for path in data_files(run.home, "generation"):
        if (owner := owner_of(path, run.home, "generation")) not in bad_plants:
            name, options = run.file_name(path), run.settings.reading.for_file(path)
            yield Task(name, ingest_generation, path, name, owner, known, options)


def _plan_merge(run: Run) -> Iterator[Task]:
    if run.has_rows(RAW_GENERATION):
        code_counts = {plant.id: len(plant.eia_codes) for plant in run.catalog[0].values()}
        yield Task("fleet", merge_generation, run.rows(RAW_GENERATION), code_counts)


INGEST_GENERATION = Stage(
    "ingest_generation",
    group="ingest",
    description="Reads each file of recorded generation and finds its plants in the catalog.",
    reads=(),
    writes=(RAW_GENERATION, UNMATCHED_GENERATION),
    plan=_plan_files,
)

MERGE_GENERATION = Stage(
    "merge_generation",
    group="ingest",
    description="Makes one figure of generation for each plant and month or year.",
    reads=(RAW_GENERATION,),
    writes=(RECORDED_GENERATION, INCOMPLETE_GENERATION),
    plan=_plan_merge,
)
