"""Everything that a user's program or files can name: one line for each promise."""

import dataclasses
import inspect
from functools import cached_property
from typing import get_args

import typer.main
from pydantic import BaseModel

import tailrace
from pipelines.build import build_definitions
from pipelines.cli import app
from schemas import all_tables
from schemas.dictionary import view_columns
from tailrace.home import Home
from tailrace.settings import Settings
from tailrace.studies.benefits_foregone.spec import Study as ForegoneStudy
from tailrace.studies.cascade.spec import Study as CascadeStudy
from tailrace.studies.levelized_cost.spec import LevelizedStudy
from tailrace.studies.sizing.spec import SizingStudy

FILE_FORMATS = {
    "settings": Settings,
    "plant": tailrace.Plant,
    "project": tailrace.Project,
    "benefits_foregone": ForegoneStudy,
    "cascade": CascadeStudy,
    "levelized_cost": LevelizedStudy,
    "sizing": SizingStudy,
}


def _python():
    for name in tailrace.__all__:
        value = getattr(tailrace, name)
        yield f"python {name}"
        if dataclasses.is_dataclass(value):
            parts = [field.name for field in dataclasses.fields(value)]
            parts += [part for part, kind in vars(value).items() if type(kind) is cached_property]
            yield from (f"python {name}.{part}" for part in parts if not part.startswith("_"))
        elif inspect.isfunction(value):
            for place, (argument, about) in enumerate(inspect.signature(value).parameters.items()):
                position = f" at {place}" if about.kind is about.POSITIONAL_OR_KEYWORD else ""
                yield f"python {name}({argument}{position})"
                if about.default is not about.empty:
                    yield f"python {name}({argument}) is optional"


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts)


def _columns():
    for table in all_tables().values():
        if table.published:
            yield from (f"column {table.name}.{c.name} {c.kind}" for c in table.columns)
    for view, columns in view_columns().items():
        yield from (f"column {view}.{column}" for column in columns)


def _dagster():
    definitions = build_definitions(Home.locate("no such home"))
    yield from (f"asset {s.key.to_user_string()}" for s in definitions.resolve_all_asset_specs())
    yield from (f"job {job.name}" for job in definitions.jobs)
    yield from (f"schedule {schedule.name}" for schedule in definitions.schedules)
    yield from (f"sensor {sensor.name}" for sensor in definitions.sensors)


def _fields(prefix, annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{prefix}.{name}"
            yield from _fields(f"{prefix}.{name}", field.annotation)
    for argument in get_args(annotation):
        yield from _fields(prefix, argument)


def surface():
    fields = (f for name, model in FILE_FORMATS.items() for f in _fields(f"field {name}", model))
    return {*_python(), *_commands(), *_columns(), *_dagster(), *fields}
