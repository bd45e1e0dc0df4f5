"""Reclamation's bundled registers."""

from tailrace.plants.registers import register_tables
from tailrace.tables.registers import GENERATION_GAINS, RENEWABLE_PROJECTS
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

REGISTERS = Stage(
    "registers",
    group="catalog",
    description="Loads the Generation Gains and FY2016 project registers, and computes the gains.",
    reads=(),
    writes=(GENERATION_GAINS, RENEWABLE_PROJECTS),
    plan=lambda run: [Task("reclamation", register_tables)] if run.settings.bundled else [],
)
