"""A small synthetic study whose answers can be worked by hand, and a way to run it."""

import pandas as pd

from tailrace.stages.benefits_foregone import BENEFITS_FOREGONE
from tests.support import run_stages

DAYS = pd.date_range("2001-01-01", "2004-12-31")
STUDY = """
kind = "benefits_foregone"
dollar_year = 2026
discount_rate = 0.0
period_years = 10

[alternatives.base]
daily = "base.csv"

[alternatives.less]
daily = "less.csv"

[prices]
forecast.flat = { 2026 = 50 }

[capacity]
value_usd_per_kw_yr = 100
"""


def write_daily(home, name, energy_mwh, capability_mw=100.0, days=DAYS):
    rows = pd.DataFrame({"date": days, "energy_mwh": energy_mwh, "capability_mw": capability_mw})
    rows.to_csv(home.inputs / "studies" / name, index=False)


def write(home, name, text):
    (home.inputs / "studies" / name).write_text(text, encoding="utf-8")


def write_study(home, *edits, text=STUDY):
    """Write the study `mine`, with each (old, new) pair replaced in it."""
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    write(home, "mine.toml", text)


def run(home, *upstream):
    return run_stages(home, *upstream, BENEFITS_FOREGONE)


def rows(ran, table, study="mine", index="alternative"):
    assert not ran.errors
    found = ran.table(table)
    return found[found["study"] == study].set_index(index)


def error(ran):
    """Return the message of `mine`, which must have failed alone."""
    assert list(ran.errors) == [("benefits_foregone", "mine")]
    return ran.errors["benefits_foregone", "mine"]
