import numpy as np
import pandas as pd
import pytest

import tailrace
from tests.simulation.hours.cases import evening_prices, plant
from tests.support import shared

PUMPED = plant(capacity_kw=200_000, pumping={"capacity_kw": 200_000, "storage_mwh": 1600})
ZONE = "America/Los_Angeles"


def flows(start="2023-01-01", days=21):
    cfs = 500 + np.random.default_rng(0).uniform(-50, 50, days)
    return pd.DataFrame({"date": pd.date_range(start, periods=days), "total_outflow_cfs": cfs})


def values(made):
    return made.flat_usd, made.practice_usd, made.optimum_usd


def test_the_values_are_the_hours_at_their_prices_and_all_make_the_same_energy():
    made = tailrace.schedule(plant(), evening_prices(days=21), flows())
    power = made.hourly[["flat_mw", "practice_mw", "optimum_mw"]]
    assert values(made) == pytest.approx(made.hourly["price"] @ power)
    assert made.flat_usd < made.practice_usd < made.optimum_usd
    assert np.ptp(power.sum()) < 1e-6
    assert power.max().max() <= 10 + 1e-9


def test_a_run_of_river_plant_stays_flat_unless_it_has_a_pond():
    prices = evening_prices(days=21)
    flat = tailrace.schedule(plant(peaking=False), prices, flows())
    assert flat.flat_usd == flat.practice_usd == flat.optimum_usd > 0
    assert "Run-of-river" in flat.notes[0]
    ponded = tailrace.schedule(plant(peaking=False, limits={"pondage_af": 50}), prices, flows())
    assert ponded.flat_usd == pytest.approx(flat.flat_usd)
    assert ponded.optimum_usd > 1.01 * flat.flat_usd


def test_the_owners_effort_replaces_the_estimate():
    idle = tailrace.schedule(plant(limits={"effort": 0}), evening_prices(days=21), flows())
    assert idle.practice_usd == pytest.approx(idle.flat_usd)


@pytest.mark.parametrize(("start", "length"), [("2023-03-10", 23), ("2023-11-03", 25)])
def test_prices_read_the_same_however_they_are_given(start, length, tmp_path):
    zoned = evening_prices(start, days=5, zone=ZONE)
    stamps = zoned["timestamp"]
    zoned.to_csv(tmp_path / "prices.csv", index=False)
    quarters = pd.concat(
        zoned.assign(timestamp=stamps + pd.Timedelta(minutes=m)) for m in (0, 15, 30, 45)
    )
    expected = tailrace.schedule(PUMPED, zoned)
    assert length in set(expected.hourly.groupby(stamps.dt.date).size())
    for given in (
        zoned.assign(timestamp=stamps.dt.tz_localize(None)),
        zoned.assign(timestamp=stamps.dt.tz_convert("UTC")),
        zoned.assign(timestamp=stamps.astype(str)),
        zoned.set_index("timestamp"),
        zoned.iloc[::-1],
        quarters.sort_values("timestamp"),
        tmp_path / "prices.csv",
    ):
        assert values(tailrace.schedule(PUMPED, given)) == pytest.approx(values(expected))


def test_days_without_a_price_or_a_flow_are_left_out():
    prices = evening_prices(days=28)
    prices.loc[48:71, "price"] = np.nan
    made = tailrace.schedule(plant(), prices, flows())
    assert len(made.hourly) == 20 * 24
    assert made.notes == ("Days with prices but no flow, left out: 7.",)


@pytest.mark.parametrize(
    ("prices", "given", "message"),
    [
        (evening_prices(days=2), None, "needs `flows`"),
        (
            evening_prices(days=2),
            flows("2010-01-01"),
            "2023-01-02, and the flows run from 2010-01-01",
        ),
        (
            evening_prices(days=2).rename(columns={"price": "cost"}),
            flows(),
            "it has timestamp, cost",
        ),
        (evening_prices(days=0), flows(), "no hour has a price"),
        (
            pd.concat([evening_prices(days=2), evening_prices(days=2).assign(price=1.0)]),
            flows(),
            "prices",
        ),
        ("nowhere.csv", flows(), "nowhere.csv"),
    ],
)
def test_what_cannot_be_scheduled_is_named(prices, given, message):
    with pytest.raises(tailrace.InputError, match=message):
        tailrace.schedule(plant(), prices, given)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"limits": {"minimum_cfs": [1, 2]}}, "one value, or 24"),
        ({"limits": {"minimum_cfs": 9, "maximum_cfs": 5}}, "above maximum_cfs"),
        ({"pumping": {"capacity_kw": 1, "storage_mwh": 1, "round_trip": 78}}, "write 78% as 0.78"),
    ],
)
def test_bad_fields_are_named(fields, message):
    with pytest.raises(tailrace.InputError, match=message):
        plant(**fields)


def test_glen_canyon_keeps_its_published_limits_on_its_real_record():
    made = tailrace.schedule(
        "glen_canyon",
        shared("hourly/prices/caiso_lmp_da_hr_zones_2025.csv"),
        shared("hydrology/daily/glen_canyon.csv"),
    )
    assert made.notes == ()
    assert made.flat_usd < made.practice_usd < made.optimum_usd
    hourly = made.hourly.set_index("timestamp")
    least_cfs = np.where((hourly.index.hour >= 7) & (hourly.index.hour < 19), 8000, 5000)
    for name in ("flat", "practice", "optimum"):
        cfs = hourly[f"{name}_release_cfs"].round(2)
        assert cfs.between(least_cfs, 25_000).all()
        assert cfs.diff().dropna().between(-2500.02, 4000.02).all()
        assert cfs.groupby(cfs.index.date).agg(np.ptp).max() <= 8000.02
