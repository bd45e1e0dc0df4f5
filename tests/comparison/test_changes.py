"""The parts of a comparison add up, and each kind of input lands in its own."""

from dataclasses import fields, replace
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tailrace.comparison.changes import PARTS, against_saved, total_usd
from tailrace.comparison.files import read_plan
from tailrace.comparison.saved import SavedWork
from tailrace.comparison.sheet import SheetRow, read_sheet
from tailrace.comparison.sheet_plan import against_sheet
from tailrace.economics.job_dates import date_tables
from tailrace.economics.jobs import Job
from tailrace.errors import InputError, TailraceError
from tests.comparison.invented import saved, today

STORED = Path(__file__).parents[1] / "releases" / "plan-format-1.json"
#: For each input, its part and values other than the usual one.
INPUTS = {
    "usd_per_mwh": ("prices", st.integers(50, 120)),
    "quote_usd": ("quotes", st.integers(5_000_000, 20_000_000)),
    "score": ("condition", st.integers(4, 10)),
    "hours": ("condition", st.integers(3000, 9000)),
    "rate": ("settings", st.floats(0.04, 0.1)),
    "inflation": ("settings", st.floats(0.03, 0.06)),
    "life": ("settings", st.sampled_from([20, 40])),
}


def parts(changes):
    return {part: usd for part in PARTS if (usd := total_usd(changes, part))}


def npv_usd(plan):
    return plan.options.query("is_chosen")["npv_mean_usd"].sum()


def test_with_nothing_changed_every_job_is_kept_and_every_part_is_zero():
    changes = against_saved(saved(today()), today())
    assert {row.option: row.change for row in changes} == dict.fromkeys(["p1", "p2", "p3"], "kept")
    assert parts(changes) == {}


@pytest.mark.parametrize("name", INPUTS)
@settings(max_examples=2)
@given(data=st.data())
def test_a_lone_change_lands_in_its_own_part(name, data):
    part, values = INPUTS[name]
    now = today(**{name: data.draw(values)})
    expected = pytest.approx(npv_usd(now) - npv_usd(today()), abs=3)
    assert parts(against_saved(saved(today()), now)) == {part: expected}


@settings(max_examples=8)
@given(st.fixed_dictionaries({}, optional={name: each for name, (_, each) in INPUTS.items()}))
def test_the_parts_add_up_whatever_changes(changed):
    was, now = today(fixed=False), today(fixed=False, **changed)
    changes = against_saved(saved(was), now)
    assert sum(parts(changes).values()) == pytest.approx(npv_usd(now) - npv_usd(was), abs=3)
    assert parts(changes).keys() <= {INPUTS[name][0] for name in changed} | {"rest"}
    for row in changes:
        assert sum(parts([row]).values()) == (row.npv_usd or 0) - (row.was_npv_usd or 0)


def test_a_job_that_a_quote_prices_out_is_dropped_and_the_plan_wins_back_its_loss():
    changes = against_saved(saved(today(fixed=False)), today(fixed=False, quote_usd=40e6))
    [row] = [row for row in changes if row.option == "p1"]
    assert (row.change, row.year, row.npv_usd) == ("dropped", None, None)
    assert row.quotes_usd < -row.was_npv_usd < 0 < row.rest_usd


def test_the_jobs_of_a_plant_that_is_gone_leave_through_the_rest():
    plan = saved(today())
    plan = plan.model_copy(update={"plants": {"sold": plan.plants["mill"]}})
    changes = against_saved(plan, today())
    assert [row.change for row in changes] == ["added"] * 3 + ["dropped"] * 3
    assert all(row.rest_usd == row.npv_change_usd != 0 for row in changes)


def test_every_field_of_a_job_is_saved():
    assert SavedWork.model_fields.keys() == {field.name for field in fields(Job)}
    job = replace(today().jobs("mill")["p1"], spending=((2030, 0.25), (2031, 0.75)))
    assert SavedWork.of(job).as_job() == job


def test_a_plan_of_the_first_format_still_opens_and_is_compared():
    changes = against_saved(read_plan(STORED), today(life=10, quote_usd=6e6))
    assert [(row.option, row.was_year) for row in changes] == [
        ("p1", 2031),
        ("p2", 2031),
        ("p3", 2033),
    ]
    assert [row.quotes_usd < 0 for row in changes] == [True, False, False]
    assert parts(changes).keys() <= {"quotes", "settings", "rest"}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('{"format_version": 1, "pla', "damaged"),
        ("[]", "no format_version"),
        ('{"format_version": 2}', "Upgrade Tailrace"),
        ('{"format_version": 1}', "saved_at: is required"),
    ],
)
def test_a_file_that_cannot_be_used_is_named(tmp_path, text, problem):
    (path := tmp_path / "old.json").write_text(text)
    with pytest.raises(InputError, match=f"old.json.*{problem}"):
        read_plan(path)


def test_a_sheet_of_todays_plan_is_worth_the_same_with_its_shared_outage():
    assert today().options["outage_share"].min() < 1
    rows = [SheetRow("P1", 2031), SheetRow("P2", 2031), SheetRow("P3", 2033)]
    changes, notes = against_sheet(rows, today())
    assert [(row.change, row.npv_change_usd) for row in changes] == [("kept", 0)] * 3
    assert notes == []


def test_a_sheet_is_valued_in_its_own_years_and_its_strays_are_named():
    rows = [SheetRow("P1", 2020), SheetRow("P3", 2035), SheetRow("P99", 2031)]
    changes, notes = against_sheet(rows, today())
    found = {row.option: row for row in changes}
    assert {id_: row.change for id_, row in found.items()} == {
        "p1": "moved",
        "p2": "added",
        "p3": "moved",
    }
    timing = date_tables(today(fixed=False).case("mill"))["option_timing"]
    alone = pd.DataFrame(timing).set_index(["option", "online_year"])["npv_usd"]
    assert found["p3"].was_npv_usd == round(alone["p3", 2035])
    assert found["p1"].was_npv_usd is None
    assert "P99" in notes[0]
    assert "2020 is outside" in notes[1]
    with pytest.raises(TailraceError, match=r"none of today's jobs.*P99"):
        against_sheet(rows[2:], today())


def test_a_sheet_is_read_by_its_headings_and_a_repeated_id_is_refused(tmp_path):
    (path := tmp_path / "plan.csv").write_text("ID,Name,In service\nP1,a,2031\nP2,b,\nP3,c,2033\n")
    assert read_sheet(path) == [SheetRow("P1", 2031), SheetRow("P3", 2033)]
    (path := tmp_path / "twice.csv").write_text("ID,In service\nP1,2031\np1,2032\n")
    with pytest.raises(InputError, match=r"line 3.*listed twice"):
        read_sheet(path)
