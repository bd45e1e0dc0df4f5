"""Reclamation's registers of completed upgrades and of renewable energy projects."""

import pandas as pd

from tailrace.data import bundled_csv


def generation_gains() -> pd.DataFrame:
    """List turbine replacements and rewinds since 1999, with what each replacement gains.

    As in Reclamation's sheet, the gain in peak efficiency is applied to the unit's whole rating and
    to its whole mean generation of the ten years before.
    """
    works = bundled_csv("generation_gains.csv")
    gain = works["peak_efficiency_gain_pct"] / 100
    return works.assign(
        efficiency_gain_kw=gain * works["unit_capacity_kw"],
        efficiency_gain_kwh=gain * works["historical_kwh"],
    )


def renewable_projects() -> pd.DataFrame:
    """List the projects on Reclamation's facilities and land, built or planned, in early 2016."""
    return bundled_csv("renewable_projects.csv")


def register_tables() -> dict[str, pd.DataFrame]:
    return {"generation_gains": generation_gains(), "renewable_projects": renewable_projects()}
