"""The fitted costs and gains against the projects that they were fitted to."""

import numpy as np
import pandas as pd
import pytest

from tailrace.decision.sampling import P90_SCORE
from tailrace.economics import uprate_costs as costs
from tailrace.hydraulics import runners
from tailrace.plants.registers import generation_gains
from tailrace.settings.uncertainty import UncertaintySettings
from tests.support import shared


@pytest.fixture(scope="module")
def cases():
    """The log of cost over equation, for each project of known size, year and scope."""
    deflator = pd.read_csv(shared("services/cost_indexes/GDPDEF.csv"), parse_dates=[0])
    deflator = deflator.groupby(deflator["observation_date"].dt.year)["GDPDEF"].mean()
    rows = pd.read_csv(shared("costs/cost_cases.csv")).dropna(subset=["year", "unit_mw"])
    rows["usd"] = rows["amount"] * deflator[costs.FITTED_DOLLAR_YEAR] / rows["year"].map(deflator)
    # Wanapum counts once, by its contract; and Barkley's rewind followed a failure.
    runner = rows.query("work == 'runner' and amount_kind != 'owner total'").dropna(
        subset="head_ft"
    )
    rewind = rows[
        rows["work"].str.contains("rewind|refurb") & ~rows["plant"].str.contains("Barkley")
    ]
    added = rows.query("work == 'unit_addition'")
    added_mw = added["units"] * added["unit_mw"]
    ineel = costs.ineel_2003_costs(added_mw)

    def renewals(kind, of):
        unit = costs.renewal_costs(kind, of["unit_mw"], of["head_ft"], fitted=False)
        return of["units"] * unit.construction_usd

    equations = {
        "runner": (runner, renewals("runner", runner)),
        "rewind": (rewind, renewals("rewind", rewind)),
        "ornl": (added, costs.ORNL_UNIT_ADDITION(added_mw)),
        "ineel": (added, ineel.construction_usd + ineel.mitigation_usd),
    }
    return {name: np.log(of["usd"] / usd).to_numpy() for name, (of, usd) in equations.items()}


def by_kind(cases):
    return [cases["runner"], cases["rewind"], (cases["ornl"] + cases["ineel"]) / 2]


def predictive_spread(kinds):
    """The pooled scatter, widened for the error of each kind's mean."""
    count = sum(map(len, kinds))
    variance = sum(((logs - logs.mean()) ** 2).sum() for logs in kinds) / (count - len(kinds))
    return np.sqrt(variance * (1 + len(kinds) / count))


def test_the_coefficients_and_the_spread_are_those_of_thirteen_projects(cases):
    assert [len(logs) for logs in by_kind(cases)] == [6, 4, 3]
    ours = costs.REAL_OVER_EQUATION | {"ornl": costs.REAL_OVER_ORNL, "ineel": costs.REAL_OVER_INEEL}
    assert {name: np.exp(logs.mean()) for name, logs in cases.items()} == pytest.approx(ours, 0.005)
    spread, capital = P90_SCORE * predictive_spread(by_kind(cases)), UncertaintySettings().capital
    assert np.expm1([-spread, spread]) == pytest.approx([capital.low, capital.high], abs=0.03)


def test_left_out_one_at_a_time_70_to_90_percent_lie_between_p10_and_p90(cases):
    kinds, inside = by_kind(cases), []
    for place, logs in enumerate(kinds):
        for at, log in enumerate(logs):
            rest = [np.delete(logs, at) if k == place else other for k, other in enumerate(kinds)]
            inside.append(abs(log - rest[place].mean()) <= P90_SCORE * predictive_spread(rest))
    print(f"{sum(inside)} of {len(inside)}")
    assert 0.7 <= np.mean(inside) <= 0.9


def test_the_three_real_new_units_lie_within_the_range_of_the_default_estimate(cases):
    capital = UncertaintySettings().capital
    over = np.exp(by_kind(cases)[2]) / np.sqrt(costs.REAL_OVER_ORNL * costs.REAL_OVER_INEEL)
    assert (over > 1 + capital.low).all()
    assert (over < 1 + capital.high).all()


def test_the_gain_of_an_old_runner_and_its_spread_are_those_of_fourteen_plants():
    done = generation_gains().query("work == 'turbine_replacement' and status == 'completed'")
    # Wanapum, Priest Rapids and Ice Harbor follow the register's eleven.
    gains = np.append(done.groupby("plant_id")["peak_efficiency_gain_pct"].mean(), [3, 3.5, 3.5])
    ours = 100 * runners.REALISED_SHARE * runners.replacement_gain(1960, 2020)
    assert (len(gains), ours) == (14, pytest.approx(gains.mean(), abs=0.05))
    high = P90_SCORE * gains.std(ddof=1) / gains.mean()
    assert UncertaintySettings().runner_gain.high == pytest.approx(high, abs=0.01)
    assert ours * (1 + high) < done["peak_efficiency_gain_pct"].max()
