"""Fit the cost equations to real jobs, and test them: ``python -m benchmarks.costs``.

A model compiled the jobs from press reports. The method is in docs/methods/costs.md.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, stats

from benchmarks.records import table
from tailrace.economics.cost_estimates import (
    DOLLAR_YEAR,
    USUAL_HEAD_FT,
    CostEquation,
    Estimate,
    Scaling,
)

P90_SCORE = stats.norm.ppf(0.9)

#: The parts that each kind of job pays for.
PARTS = {
    "runner": ["runner"],
    "winding": ["winding"],
    "both": ["runner", "winding"],
    "new_unit": ["new_unit"],
}
#: The terms whose sum is each equation's level, and the term behind each of its exponents.
RUNNER_EXPONENTS = {"size": "runner size", "head": "runner head", "series": "series"}
EQUATIONS = {
    "runner": (["runner level"], RUNNER_EXPONENTS),
    "kaplan_runner": (["runner level", "kaplan"], RUNNER_EXPONENTS),
    "winding": (["winding level"], {"size": "winding size", "series": "series"}),
    "new_unit": (["new_unit level"], {"size": "new_unit size"}),
}
KIND_OF_WORK = {
    "runner": "runner",
    "runner_supply_only": "runner",
    "rewind": "winding",
    "rewind_and_core": "winding",
    "rewind_and_repair": "winding",
    "generator_refurbishment": "winding",
    "stator_replacement": "winding",
    "turbine_and_generator": "both",
    "unit_addition": "new_unit",
}

#: The mean and standard deviation of each term before the cases are seen. The runner's exponents
#: are INEEL's (2003) for a Francis turbine, and the others ORNL's (2015). The deviations are
#: estimated. Levels are logs of dollars, and are left to the cases. "kaplan" is the log of a factor
#: on the runner, from INEEL's two equations at 70 MW and 75 ft. "series" is the exponent of the
#: number of units, from a 90% learning curve.
PRIORS = {
    "runner level": (16.0, 100.0),
    "runner size": (0.71, 0.15),
    "runner head": (-0.42, 0.15),
    "kaplan": (0.5, 0.5),
    "series": (-0.15, 0.1),
    "winding level": (16.0, 100.0),
    "winding size": (0.817, 0.15),
    "new_unit level": (16.0, 100.0),
    "new_unit size": (0.741, 0.15),
}
#: Terms that are tried one at a time, and are not in the equations.
TRIAL_PRIORS = {"winding head": (0.0, 1.0), "combined": (0.0, 1.0)}
#: Forms that are compared, as changes to `PRIORS`. A tiny deviation holds a term at its mean.
ABSENT = (0.0, 1e-4)
FORMS = {
    "size and head": {"kaplan": ABSENT, "series": ABSENT},
    "with series": {"kaplan": ABSENT},
    "with Kaplan": {"series": ABSENT},
    "with both": {},
    "with both, loose head prior": {"runner head": (-0.42, 0.5)},
}

#: Yearly means of the European Central Bank's daily reference rates.
USD_PER_CURRENCY = {("CAD", 2008): 1 / 1.066, ("CAD", 2009): 1 / 1.140, ("EUR", 2020): 1.142}
#: Owners' totals of jobs that are listed by their contract. Sources: Associated Press, 2015 and
#: 2010; Chelan County PUD, 2016; Grant County PUD.
OWNERS_TOTAL_USD = {
    ("Glen Canyon", "runner"): 40e6,
    ("Chief Joseph units 5-14", "runner"): 120e6,
    ("Rock Island B1-B4", "turbine_and_generator"): 60e6,
    ("Wanapum", "runner"): 197e6,
}
#: The supply bid within Priest Rapids' contracts (Columbia Basin Herald, 3 June 2014).
PRIEST_RAPIDS_SUPPLY_USD = 61_598_000
#: EIA's plant codes, for missing heads and types. Idaho Falls takes the plant at the same dam.
EIA_CODES = {
    "St. Lawrence-FDR": 2694,
    "McNary": 3084,
    "Barkley": 1371,
    "Barkley unit 1": 1371,
    "Flatiron": 518,
    "Aspinall Unit (Blue Mesa, from memory)": 512,
    "Upper and Lower Molina": 521,
    "Center Hill": 6417,
    "Rock Island B1-B4": 6200,
    "Castaic unit 7": 392,
    "Idaho Falls Old Lower Plant": 7012,
}
#: Nameplates from EIA-860, for sizes that the cases lack.
UNIT_MW = {"Ice Harbor units 1-3": 90.0, "Rock Island B1-B4": 20.7}


class Fit(NamedTuple):
    """The fitted equations, the scatter of ln(cost) about them, and each term with its error."""

    equations: dict[str, CostEquation]
    scatter: float
    terms: pd.DataFrame


@cache
def to_dollar_year() -> pd.Series:
    """Return what a dollar of each year is in `DOLLAR_YEAR`, by the GDP deflator."""
    quarters = table("services/cost_indexes/GDPDEF.csv")
    deflator = quarters.groupby(pd.to_datetime(quarters["observation_date"]).dt.year)["GDPDEF"]
    return deflator.mean()[DOLLAR_YEAR] / deflator.mean()


def all_cases() -> pd.DataFrame:
    """Return every row of both files. `left_out` gives the reason, or is empty for a usable job."""
    files = "costs/cost_cases.csv", "evidence/costs/more_cost_cases.csv"
    rows = pd.concat(map(table, files), ignore_index=True)
    plants = table("national/plants.csv").set_index("eia_code")
    head_ft = plants["rated_head_ft"].fillna(plants["glohydrores_head_ft"])
    rows["head_ft"] = rows["head_ft"].fillna(rows["plant"].map(EIA_CODES).map(head_ft))
    rows["unit_mw"] = rows["unit_mw"].fillna(rows["plant"].map(UNIT_MW))
    listed_type = rows["plant"].map(EIA_CODES).map(plants["turbine_types"])
    rows["kaplan"] = (
        rows["turbine_type"].fillna(listed_type).str.contains("^kaplan|adjustable", case=False)
    ).eq(True)
    rows["kind"] = rows["work"].map(KIND_OF_WORK)
    jobs = list(zip(rows["plant"], rows["work"], strict=True))
    rows["own_ratio"] = [OWNERS_TOTAL_USD.get(job, np.nan) for job in jobs] / rows["amount"]

    # A new unit is priced on all that its job adds, as in ORNL's equation.
    new = rows["kind"] == "new_unit"
    rows["mw"] = rows["unit_mw"].where(~new, rows["unit_mw"] * rows["units"])
    rows["units"] = rows["units"].where(~new, 1)
    rate = [
        1.0 if currency == "USD" else USD_PER_CURRENCY[currency, year]
        for currency, year in zip(rows["currency"], rows["year"], strict=True)
    ]
    rows["reported_usd"] = (
        rows["amount"] * rate * rows["year"].map(to_dollar_year()) / rows["units"]
    )

    reasons = {
        "another scope": rows["kind"].isna(),
        "counted in another row": rows.duplicated(["plant", "work"])
        | (rows["plant"] == "Ice Harbor unit 2"),
        "no year": rows["year"].isna(),
        "no size": rows["mw"].isna(),
        "no head": rows["kind"].isin(["runner", "both"]) & rows["head_ft"].isna(),
    }
    return rows.assign(left_out=np.select(list(reasons.values()), list(reasons), ""))


def usable_cases() -> pd.DataFrame:
    return all_cases().query("left_out == ''").reset_index(drop=True)


def as_supplied(cases: pd.DataFrame) -> pd.DataFrame:
    """Return the cases with nothing to be added for installing the runners bought supply-only."""
    return cases.replace({"work": {"runner_supply_only": "runner"}})


def owners_ratio(cases: pd.DataFrame) -> float:
    """Return the geometric mean of the owner's total over the contract, where both are known."""
    return float(stats.gmean(cases["own_ratio"].dropna()))


def installed_ratio(cases: pd.DataFrame) -> float:
    """Return the contracts to supply and install a runner over that to supply it, or NaN."""
    return cases.loc[cases["plant"] == "Priest Rapids", "amount"].mean() / PRIEST_RAPIDS_SUPPLY_USD


def owners_usd(cases: pd.DataFrame, known: pd.DataFrame) -> pd.Series:
    """Return the owner's total for one unit of each case, using the ratios of the `known` cases."""
    is_total = cases["amount_kind"].str.startswith("owner")
    ratio = cases["own_ratio"].fillna(owners_ratio(known)).mask(is_total, 1.0)
    installed = np.where(cases["work"] == "runner_supply_only", installed_ratio(known), 1.0)
    return cases["reported_usd"] * ratio * installed


def fit(cases: pd.DataFrame, changes: dict[str, tuple[float, float]] | None = None) -> Fit:
    """Fit all the equations at once, by least squares on ln(cost) with normal priors.

    Parameters
    ----------
    cases : pandas.DataFrame
        Rows of `usable_cases`.
    changes : dict, optional
        Priors to replace or add. One of `TRIAL_PRIORS` appears in the result's `terms`, not in its
        equations.
    """
    cases = cases.assign(usd=owners_usd(cases, cases)).dropna(subset="usd")
    priors = PRIORS | (changes or {})
    prior_mean, prior_sd = np.array(list(priors.values())).T
    log_usd, log_mw, log_units = np.log(cases[["usd", "mw", "units"]].to_numpy()).T
    # A job whose head is not known takes the mean, and so says nothing of a head exponent.
    log_head = np.log(cases["head_ft"]).fillna(np.log(cases["head_ft"]).mean()).to_numpy()
    is_combined = (cases["kind"] == "both").to_numpy()
    is_kaplan = cases["kaplan"].to_numpy()
    pays_for = {
        part: np.array([part in PARTS[kind] for kind in cases["kind"]])
        for part in ("runner", "winding", "new_unit")
    }

    def residuals(values: np.ndarray) -> np.ndarray:
        term = dict(zip(priors, values, strict=True))
        usd = sum(
            paid
            * np.exp(
                term[f"{part} level"]
                + term[f"{part} size"] * log_mw
                + term.get(f"{part} head", 0) * log_head
                + term["kaplan"] * (is_kaplan & (part == "runner"))
            )
            for part, paid in pays_for.items()
        )
        whole_job = term["series"] * log_units + term.get("combined", 0) * is_combined
        return log_usd - np.log(usd) - whole_job

    def scores(values: np.ndarray, scatter: float) -> np.ndarray:
        return np.append(residuals(values) / scatter, (values - prior_mean) / prior_sd)

    # The scatter sets the weight of the cases against the priors, so the two are found in turn.
    values, scatter = prior_mean, 0.5
    for _ in range(6):
        solved = optimize.least_squares(scores, values, args=(scatter,))
        values, covariance = solved.x, np.linalg.inv(solved.jac.T @ solved.jac)
        effective_terms = len(priors) - (np.diag(covariance) / prior_sd**2).sum()
        scatter = np.sqrt((residuals(values) ** 2).sum() / (len(cases) - effective_terms))

    names = list(priors)
    terms = pd.DataFrame({"value": values, "se": np.sqrt(np.diag(covariance))}, index=names)
    labelled = pd.DataFrame(covariance, names, names)
    equations = {name: _equation(name, terms, labelled, scatter) for name in EQUATIONS}
    return Fit(equations, float(scatter), terms)


def _equation(
    name: str, terms: pd.DataFrame, covariance: pd.DataFrame, scatter: float
) -> CostEquation:
    """Restate an equation's terms about the references where its level has the least error."""
    levels, term_of = EQUATIONS[name]
    exponents = list(term_of.values())
    with_level = covariance.loc[exponents, levels].sum(axis="columns")
    log_references = -np.linalg.solve(covariance.loc[exponents, exponents], with_level)
    usd = np.exp(terms.loc[levels, "value"].sum() + terms.loc[exponents, "value"] @ log_references)
    level_variance = covariance.loc[levels, levels].to_numpy().sum() + with_level @ log_references
    scalings = {
        field: Scaling(float(np.exp(log_reference)), *map(float, terms.loc[term]))
        for (field, term), log_reference in zip(term_of.items(), log_references, strict=True)
    }
    return CostEquation(float(usd), float(np.sqrt(scatter**2 + level_variance)), **scalings)


def job_estimate(equations: dict[str, CostEquation], case: pd.Series) -> Estimate:
    """Return the cost of one unit of a job. The errors of its parts are taken to move together."""
    if case["kaplan"]:
        equations = equations | {"runner": equations["kaplan_runner"]}
    parts = [
        equations[part].estimate(case["mw"], case["head_ft"], case["units"])
        for part in PARTS[case["kind"]]
    ]
    usd = sum(part.usd for part in parts)
    return Estimate(usd, sum(part.usd * part.log_sd for part in parts) / usd)


def leave_one_out(cases: pd.DataFrame, form: str = "with both") -> pd.DataFrame:
    """Predict each case from the others, refitting the equations, the scatter and the ratios.

    Returns
    -------
    pandas.DataFrame
        The cases, with `residual`, which is ln(real / predicted), its `log_sd`, and whether the
        real cost is `inside` P10-P90.
    """
    rows = []
    for label, case in cases.iterrows():
        others = cases.drop(index=label)
        usd, log_sd = job_estimate(fit(others, FORMS[form]).equations, case)
        rows.append((np.log(owners_usd(cases, others)[label] / usd), log_sd))
    residual, log_sd = np.array(rows).T
    return cases.assign(residual=residual, log_sd=log_sd, inside=abs(residual) < P90_SCORE * log_sd)


def compare_forms(cases: pd.DataFrame) -> pd.DataFrame:
    """Return the root mean square of each form's residuals, with the jobs left out in turn."""
    rows = []
    for footing, jobs in {"installed": cases, "as supplied": as_supplied(cases)}.items():
        for form in FORMS:
            predicted = leave_one_out(jobs, form)
            squares = predicted["residual"] ** 2
            errors = np.sqrt([squares.mean(), squares[jobs["kind"] == "runner"].mean()])
            rows.append((footing, form, *errors, predicted["inside"].sum()))
    return pd.DataFrame(rows, columns=["footing", "form", "all", "runners", "inside"])


def trends(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return the slope of the residuals on ln(size) and on ln(head), in each group of jobs."""
    groups = {"all": predicted, "with a runner": predicted.query("kind in ('runner', 'both')")}
    rows = []
    for group, jobs in (groups | dict(list(predicted.groupby("kind")))).items():
        for against in ("mw", "head_ft"):
            known = jobs.dropna(subset=against)
            if len(known) > 3:
                line = stats.linregress(np.log(known[against]), known["residual"])
                rows.append((group, against, len(known), line.slope, line.stderr, line.pvalue))
    return pd.DataFrame(rows, columns=["group", "against", "jobs", "slope", "se", "p"])


def unknown_head_log_sd(runner: CostEquation) -> float:
    """Return the error in ln(cost) of taking the usual head, at US plants of one turbine type."""
    plants = table("national/plants.csv").query("rated_head_ft > 0")
    usual_ft = plants["turbine_types"].str.lower().map(USUAL_HEAD_FT)
    log_errors = runner.head.exponent * np.log(plants["rated_head_ft"] / usual_ft)
    return float(np.sqrt((log_errors**2).mean()))


def unpowered_dams(new_unit: CostEquation) -> pd.DataFrame:
    """Return new plants at dams and canals, which are not fitted, against a new unit's cost."""
    built = table("evidence/npd/built_projects.csv").query("site != 'total'")
    built = built.dropna(subset="cost_usd_nominal")
    usd, log_sd = np.array([new_unit.estimate(mw) for mw in built["mw"]]).T
    ratio = built["cost_usd_nominal"] * built["year_online"].map(to_dollar_year()) / usd
    return built[["project", "mw"]].assign(
        real_over_estimate=ratio, inside=abs(np.log(ratio)) < P90_SCORE * log_sd
    )


def _show(title: str, lines: pd.DataFrame | Iterable[str]) -> None:
    is_table = isinstance(lines, pd.DataFrame)
    print(f"\n## {title}\n")
    print(lines.round(2).to_string(index=False) if is_table else "\n".join(lines))


def main() -> None:
    cases = usable_cases()
    fitted = fit(cases)
    _show("Left out", all_cases().query("left_out != ''")[["plant", "work", "left_out"]])
    _show(
        f"Fitted to {len(cases)} jobs",
        [
            f"owner's total over contract: {owners_ratio(cases):.3f}",
            f"installed over supplied: {installed_ratio(cases):.3f}",
            f"scatter: {fitted.scatter:.3f}",
            f"unknown head: {unknown_head_log_sd(fitted.equations['runner']):.3f}",
            *(f"{part}: {equation}" for part, equation in fitted.equations.items()),
        ],
    )
    trials = [fit(cases, {name: prior}).terms.loc[name] for name, prior in TRIAL_PRIORS.items()]
    _show("Terms", fitted.terms.reset_index(names="term"))
    _show("Terms tried", pd.DataFrame(trials).reset_index(names="term"))
    _show("Forms compared", compare_forms(cases))
    columns = ["plant", "kind", "mw", "head_ft", "real_over_predicted", "log_sd", "inside"]
    for footing, jobs in {"installed": cases, "as supplied": as_supplied(cases)}.items():
        predicted = leave_one_out(jobs)
        shown = predicted.assign(real_over_predicted=np.exp(predicted["residual"]))
        _show(
            f"Left out in turn, {footing}: {shown['inside'].sum()} of {len(jobs)} within P10-P90",
            shown.sort_values(["kind", "mw"])[columns],
        )
        _show(f"Trends of the residuals, {footing}", trends(predicted))
    _show("Dams and canals that had no plant", unpowered_dams(fitted.equations["new_unit"]))


if __name__ == "__main__":
    main()
