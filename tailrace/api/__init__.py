"""For notebooks: the pipeline's own stages, one plant at a time, without Dagster or the lake."""

from tailrace.api.appraisal import Appraisal, appraise
from tailrace.api.given import load_plant
from tailrace.api.hours import schedule
from tailrace.api.results import Plan, plan, query
from tailrace.api.simulation import Simulation, simulate
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.simulation.dispatch.tables import load_units
from tailrace.simulation.hours.call import Schedule

__all__ = [
    "Appraisal",
    "Plan",
    "Plant",
    "Project",
    "Schedule",
    "Simulation",
    "appraise",
    "load_plant",
    "load_units",
    "plan",
    "query",
    "schedule",
    "simulate",
]
