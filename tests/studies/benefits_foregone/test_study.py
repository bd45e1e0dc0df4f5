"""A study of 1,200 MWh a day against 900, from 100 MW."""

import numpy as np
import pytest
from pytest import approx

from tailrace.tables.benefits_foregone import (
    DEPENDABLE_CAPACITY,
    FOREGONE_BENEFITS,
    FOREGONE_BLOCKS,
    FOREGONE_REVENUE,
    FOREGONE_WARNINGS,
)
from tests.studies.benefits_foregone.example import (
    DAYS,
    error,
    rows,
    run,
    write,
    write_daily,
    write_study,
)

LOST_MWH = 300 * 365.25
TOP, CAPACITY, END = "period_years = 10", "[capacity]", "value_usd_per_kw_yr = 100"
RATES = "\n[revenue]\nenergy_usd_per_mwh = 10\ncapacity_usd_per_kw_month = 5\n"


def after(old, more):
    return old, f"{old}\n{more}"


def test_the_answers_by_hand(home):
    emissions = "contract_years_left = 4\n[emissions]\ntonnes_co2e_per_mwh = 0.5"
    write_study(home, after(END, RATES + emissions))
    ran = run(home)
    assert rows(ran, DEPENDABLE_CAPACITY)["required_weekly_hours"].tolist() == [84, 84]
    less = rows(ran, FOREGONE_BENEFITS).loc["less"]
    benefits_usd, revenue_usd = LOST_MWH * 50 + 25_000 * 100, LOST_MWH * 10 + 25_000 * 60
    assert less["capacity_foregone_mw"] == approx(25)
    assert less["benefits_foregone_usd"] == approx(benefits_usd)
    assert less["pv_benefits_foregone_usd"] == approx(10 * benefits_usd)
    assert less["added_tonnes_co2e"] == approx(LOST_MWH / 2)
    credit = rows(ran, FOREGONE_REVENUE).loc["less", "agency_credit_usd"]
    assert credit == approx(revenue_usd + 0.4 * (benefits_usd - revenue_usd))
    assert rows(ran, FOREGONE_WARNINGS).empty


def test_a_gain_is_negative_and_earns_no_credit(home):
    write_study(
        home, after(TOP, 'baseline = "less"'), after(END, RATES + "contract_years_left = 4")
    )
    gain = rows(run(home), FOREGONE_REVENUE).loc["base"]
    assert gain["revenue_foregone_usd"] == approx(-LOST_MWH * 10)
    assert gain["agency_credit_usd"] == 0


def test_the_schedule_decides_what_is_sold_under_contract(home):
    schedule = 'energy_sold = "contract"\n[schedule]\ncontract_hours = 10\nweekend_days = []'
    write_study(home, after(END, RATES + schedule))
    assert rows(run(home), FOREGONE_REVENUE)["sold_mwh"].tolist() == approx([365_250, 328_725])


def test_a_plant_that_cannot_peak_generates_evenly_and_all_week(home):
    write_study(home, after(TOP, "peaking = false"))
    ran = run(home)
    blocks = rows(ran, FOREGONE_BLOCKS).loc["base"].groupby("block")["energy_mwh"].sum()
    assert blocks["peak"] == approx(2 * blocks["off_peak"])
    assert rows(ran, DEPENDABLE_CAPACITY)["dependable_mw"].tolist() == approx([50, 37.5])


def test_a_wet_spell_that_one_alternative_lacks_is_not_counted_as_a_loss(home):
    write_daily(home, "base.csv", np.where(DAYS.year == 2001, 2400.0, 1200.0))
    write_daily(home, "less.csv", 900.0, days=DAYS[DAYS.year > 2001])
    ran = run(home)
    assert rows(ran, FOREGONE_BENEFITS).loc["less", "energy_foregone_mwh"] == approx(LOST_MWH)
    assert rows(ran, FOREGONE_WARNINGS).loc["base", "message"].startswith("365 days between")


@pytest.mark.parametrize(
    ("energy_mwh", "capability_mw", "topic"),
    [
        (1200.0, 100.0, "no_effect"),
        (1200.0, 10.0, "energy_above_capability"),
        (np.where(DAYS.year == 2001, 600.0, 1400.0), 100.0, "capacity_and_energy"),
    ],
)
def test_doubtful_data_is_warned_of(home, energy_mwh, capability_mw, topic):
    write_daily(home, "less.csv", energy_mwh, capability_mw)
    assert list(rows(run(home), FOREGONE_WARNINGS)["topic"].items()) == [("less", topic)]


def test_a_summary_in_other_units_and_order_stands_beside_daily_data(home):
    months = ["Dec", "Nov", "Oct", "Sep", "Aug", "Jul", "Jun", "May", "Apr", "Mar", "Feb", "Jan"]
    body = "".join(f"{month};0;{20 + (month == 'Jan')};0;7\n" for month in months)
    write(home, "b.csv", "Month;Contract;Peak (GWh);Off Peak;Weekend (GWh)\n" + body)
    body = "".join(f"{year},6300,100000\n" for year in (2004, 2001, 2002, 2003))
    write(home, "s.csv", "Year,Avg. weekly energy (MWh),Machine capability (kW)\n" + body)
    write_study(home, ('daily = "less.csv"', 'blocks = "b.csv"\nseasons = "s.csv"'))
    ran = run(home)
    blocks = rows(ran, FOREGONE_BLOCKS, index=["alternative", "month", "block"])["energy_mwh"]
    assert (blocks["less", 1, "peak"], blocks["less", 12, "peak"]) == (21_000, 20_000)
    assert rows(ran, DEPENDABLE_CAPACITY).loc["less", "dependable_mw"] == approx(75)
    assert rows(ran, FOREGONE_WARNINGS)["topic"].tolist() == ["mixed_forms"]

    write(home, "s.csv", "year,weekly_mwh,capability_mw\n2001,6300,100\n")
    assert "alternatives.less: its seasons must be those of the baseline" in error(run(home))
    write(home, "b.csv", "month,contract,peak,off_peak,weekend\n1,1,1,1,1\n")
    assert "b.csv: has no row for month 2" in error(run(home))


def test_only_its_own_files_run_a_study_again(home):
    run(home)
    write(home, "unrelated.csv", "a,b\n")
    assert run(home).parts("benefits_foregone", "reused") == ["mine"]
    write_daily(home, "less.csv", 901.0)
    assert run(home).parts("benefits_foregone", "computed") == ["mine"]


def test_a_bad_study_fails_alone(home):
    write(home, "bad.toml", 'kind = "benefits_foregone"')
    ran = run(home)
    assert "dollar_year: is required" in ran.errors["benefits_foregone", "bad"]
    assert ran.parts("benefits_foregone", "computed") == ["mine"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (after(TOP, 'baseline = "bse"'), "baseline: no alternative is called 'bse'"),
        (after(TOP, 'plant_id = "canyon_fery"'), "plant_id: no plant is called 'canyon_fery'"),
        (after(TOP, "first_year = 2020"), "first_year: the period starts in 2020"),
        (after(TOP, "record_years = [1950, 1960]"), "no day in common within record_years"),
        (("less.csv", "lost.csv"), "alternatives.less.daily: there is no file 'lost.csv'"),
        (('daily = "less.csv"', "bypass_cfs = 5"), "alternatives.less: needs daily"),
        (('daily = "less.csv"', 'blocks = "less.csv"'), "alternatives.less: blocks needs seasons"),
        (after('"less.csv"', "bypass_cfs = 5"), "alternatives.less: takes daily or bypass_cfs"),
        (after('"less.csv"', "bypass_cfs = [5, 5]"), "alternatives.less.bypass_cfs: needs one"),
        (after(CAPACITY, "critical_year = 1981"), "capacity.critical_year: 1981 is not among"),
        (after(CAPACITY, "marketable_mw = 10"), "capacity.marketable_mw: "),
        ((END, ""), "capacity: needs one of value_usd_per_kw_yr, thermal"),
        (after(END, "[schedule]\ncontract_hours = 17"), "schedule: contract_hours cannot"),
        (after("[prices]", 'scenario = "current"'), "not forecast and scenario together"),
        (
            after("[prices]", 'reference_case = "flt"'),
            "prices.reference_case: no case is called 'flt'",
        ),
        (after(END, '[emissions]\nscenario = "current"'), "emissions.egrid_subregion: is required"),
    ],
)
def test_a_bad_field_is_named(home, edit, message):
    write_study(home, edit)
    found = error(run(home))
    assert "mine.toml: " in found
    assert message in found


def test_a_baseline_that_is_dry_for_a_season_needs_another_critical_year(home):
    write_daily(home, "base.csv", np.where(DAYS.year == 2002, 0.0, 1200.0))
    assert "capacity.critical_year: the baseline generates nothing" in error(run(home))
    write_study(home, after(CAPACITY, "critical_year = 2003"))
    assert rows(run(home), DEPENDABLE_CAPACITY).loc["base", "dependable_mw"] == approx(75)
