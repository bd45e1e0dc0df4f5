"""The emission rates of each subregion, from the newest eGRID at hand."""

from collections.abc import Sequence

import pandas as pd

from tailrace.data import bundled_csv
from tailrace.markets.ghg import co2e_tonnes_per_mwh
from tailrace.markets.prices.published import egrid_2023
from tailrace.markets.prices.terms import Statements, Terms
from tailrace.regions import EGRID_NATION

_TOPIC = "emission rates"
_STUDY = (2005, "eGRID2007 (rates of 2005)", "Rates of 2005, from Table 7-2 of the 2010 study.")
_PUBLISHED = (
    2023,
    "eGRID2023 (published figures)",
    "No eGRID file covers it. Published rates of eGRID2023.",
)


def emission_rates(
    terms: Terms, subregions: Sequence[str], egrid: pd.DataFrame | None, said: Statements
) -> tuple[pd.DataFrame, str]:
    """Return a row for each subregion, and the label of the newest edition used.

    `egrid` is None on the study's basis, where Table 7-2 is the input and not a stand-in.
    """
    if egrid is None:
        western = bundled_csv("study_2010_emission_rates.csv").set_index("egrid_subregion")
    else:
        western = egrid_2023()
    year, vintage, origin = _STUDY if egrid is None else _PUBLISHED
    newest = _newest(egrid) if egrid is not None and len(egrid) else western.iloc[:0]
    rows = []
    for subregion in subregions:
        source = next((name for name in (subregion, EGRID_NATION) if name in newest.index), None)
        if source is not None:
            rates = newest.loc[source]
            stand_in = "" if source == subregion else " The national rates stand in."
            statement = f"{rates['vintage']}, from {rates['source_file']}.{stand_in}"
            said.used(_TOPIC, statement, subregion, assumed=bool(stand_in))
        else:
            known = subregion in western.index
            rates = western.loc[subregion] if known else western.mean()
            rates = {**rates, "data_year": year, "vintage": vintage}
            stand_in = "" if known else " The mean of its four western subregions stands in."
            said.used(_TOPIC, origin + stand_in, subregion, assumed=egrid is not None or not known)
        rows.append({**rates, "egrid_subregion": subregion})
    if not rows:
        return pd.DataFrame(), vintage

    chosen = pd.DataFrame(rows)
    result = chosen[["egrid_subregion", "data_year"]].copy()
    for kind in ("total", "nonbaseload"):
        co2, ch4, n2o = (chosen[f"{kind}_{gas}_lb_per_mwh"] for gas in ("co2", "ch4", "n2o"))
        result[f"{kind}_tonnes_co2e_per_mwh"] = co2e_tonnes_per_mwh(co2, ch4, n2o, terms.gwp)
    return result, str(chosen.loc[chosen["data_year"].idxmax(), "vintage"])


def _newest(egrid: pd.DataFrame) -> pd.DataFrame:
    """Keep the latest year, then revision, then release, then the user's file.

    A file without a release date is a full workbook, which the dated summaries are drawn from.
    """
    order = ["data_year", "revision", "released", "source_file"]
    newest = egrid.sort_values(order, na_position="last").groupby("egrid_subregion").tail(1)
    revision = newest["revision"].map(lambda number: f" rev. {number}" if number else "")
    released = newest["released"].dt.strftime(" (%Y-%m)").fillna("")
    vintage = "eGRID" + newest["data_year"].astype(str) + revision + released
    return newest.assign(vintage=vintage).set_index("egrid_subregion")
