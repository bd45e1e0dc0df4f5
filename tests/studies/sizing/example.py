"""The study that docs/methods/sizing.md shows, and ways to run variations of it."""

import re
import tomllib

import numpy as np
import pandas as pd

from tailrace.config import merged, parse
from tailrace.studies.sizing.market import Rates
from tailrace.studies.sizing.spec import SizingStudy
from tailrace.studies.sizing.tables import run_study
from tailrace.tables.flows import FLOW_VARIABLES
from tests.support import ROOT

_DOC = (ROOT / "docs" / "methods" / "sizing.md").read_text(encoding="utf-8")
TOML, CSV = (re.search(rf"```{kind}\n(.*?)```", _DOC, re.DOTALL)[1] for kind in ("toml", "csv"))
DAYS = pd.date_range("2021-01-01", "2022-12-31")


def study(site=None, **top):
    """The example, with settings of its site and of its top level laid over it."""
    fields = merged(tomllib.loads(TOML), {"sites": {"canal_drop": site or {}}} | top)
    del fields["kind"]
    return parse(SizingStudy, fields, "canal_drop.toml")


def record(flow_cfs, **columns):
    blank = {column.name: np.nan for column in FLOW_VARIABLES}
    return pd.DataFrame({"date": DAYS, **blank, "total_outflow_cfs": flow_cfs, **columns})


def seasonal():
    noise = np.random.default_rng(1).lognormal(0, 0.2, len(DAYS))
    return record((230 - 200 * np.cos(2 * np.pi * DAYS.day_of_year / 365)) * noise)


def results(site=None, flows=None, **top):
    flows = seasonal() if flows is None else flows
    return run_study("s", "canal_drop.toml", study(site, **top), Rates(70), {"canal_drop": flows})
