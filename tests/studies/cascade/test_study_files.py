"""Users' studies: the manual's example, flow records, and what is refused."""

import re

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tailrace.errors import InputError
from tailrace.stages.cascade import CASCADE
from tailrace.tables.cascade import CASCADE_ENERGY
from tests.support import run_stages

SOUTH_RECORD = 'projects.south_fork.natural_flow_cfs = "south.csv"\nhead = "full_pool"\n'


def rows_of(tables, name, query):
    return tables[name].query(query)


def daily_record(path, start="1999-09-20", end="2003-10-10"):
    """Write a synthetic record with a spring flood, and a very dry 2001."""
    dates = pd.date_range(start, end)
    flow = np.where(dates.month.isin([4, 5, 6]), 900, 150) * np.where(dates.year == 2001, 0.2, 1)
    pd.DataFrame({"date": dates, "flow_cfs": flow}).to_csv(path, index=False)
    return pd.Series(flow, dates)


def test_the_manuals_example_gives_the_tables_that_it_shows(home, manual, example_toml):
    (home.root / "inputs/studies/two_forks.toml").write_text(example_toml, encoding="utf-8")
    ran = run_stages(home, CASCADE)
    assert ran.errors == {}
    warehouse = duckdb.connect()
    for table in CASCADE.writes:
        warehouse.register(table.name, ran.table(table))
    shown = re.findall(r"```sql\n(.*?)```\n\n((?:\|[^\n]*\n)+)", manual, re.S)
    assert len(shown) == 2
    for sql, table in shown:
        lines = [line.strip(" |").split(" | ") for line in table.splitlines()[2:]]
        assert warehouse.sql(sql).fetchall() == [(name, *map(float, row)) for name, *row in lines]


def test_only_the_study_whose_record_changed_runs_again(home):
    folder = home.root / "inputs/studies"
    (folder / "creek.toml").write_text(
        'kind = "cascade"\ntitle = "Creek"\nsource = "Synthetic"\n'
        'projects.weir = { natural_flow_cfs = "gauge.csv", kw_per_cfs = 2 }\n'
    )
    (folder / "broken.toml").write_text('kind = "cascade"\ntitle = "Broken"\nsource = ""\n')
    daily_record(folder / "gauge.csv")
    assert "projects: is required" in run_stages(home, CASCADE).errors["cascade", "broken"]

    flow = daily_record(folder / "gauge.csv", end="2001-12-31")
    ran = run_stages(home, CASCADE)
    assert ran.parts("cascade", "computed") == ["creek"]
    assert ran.parts("cascade", "reused") == ["salmon_river"]
    energy = ran.table(CASCADE_ENERGY).query("study == 'creek'")
    assert list(energy["average_kw"]) == approx([2 * flow["2000":].mean()])


def test_a_record_is_cut_into_whole_years_and_a_dry_one_is_made_up(run_example, tmp_path):
    flow = daily_record(tmp_path / "south.csv")
    tables = run_example(SOUTH_RECORD)
    south = "project == 'south_fork' and stage == 1 and operation == 'schedule'"
    rows = rows_of(tables, "cascade_periods", south).set_index(["year", "period"])
    assert list(rows["days"].groupby("year").sum().items()) == [
        (2000, 366),
        (2001, 365),
        (2002, 365),
        (2003, 365),
    ]
    assert rows["days"][2000, "winter"] == 91
    assert rows["natural_flow_cfs"] @ rows["days"] == approx(flow["1999-10":"2003-09"].sum())
    assert rows["release_cfs"][2001, "spring"] == approx(50)
    assert rows["end_storage_af"][2001, "spring"] < 50_000
    assert rows["end_storage_af"][2002, "spring"] == approx(80_000)
    valued = rows_of(tables, "cascade_operations", "stage == 1").set_index("operation")["valued_kw"]
    assert valued["optimized"] > valued["schedule"]


def test_a_monthly_column_in_metric_units_as_an_average_year(run_example, tmp_path):
    lines = [f"{y};{m};1,5;{y - 2000},5" for y in (2001, 2002) for m in range(1, 13)]
    (tmp_path / "sites.csv").write_text("\n".join(["Year;Month;North (m3/s);South (m3/s)", *lines]))
    tables = run_example(
        "[projects.south_fork]\n"
        'natural_flow_cfs = { file = "sites.csv", column = "south", scale = 10 }',
        periods={"first_month": 1},
        record={"average_year": True},
        operation="rule",
        compare=[],
    )
    rows = rows_of(tables, "cascade_periods", "project == 'south_fork' and stage == 1")
    assert list(rows["natural_flow_cfs"]) == approx([20 * 35.3147] * 4, rel=1e-5)
    assert rows["year"].isna().all()


def test_a_schedule_may_span_the_record(run_example, tmp_path):
    daily_record(tmp_path / "south.csv")
    tables = run_example(
        SOUTH_RECORD + "record.years = [2002, 2003]\n[projects.south_fork.schedule]\n"
        "refill_af = 0\ndraft_af = [0, 10_000, 0, 0, 0, 5_000, 0, 0]",
    )
    change = tables["cascade_operations"].groupby("operation")["storage_change_af"].first()
    assert list(change[["schedule", "optimized"]]) == approx([-15_000] * 2)


def test_a_gap_in_a_record_is_refused(run_example, tmp_path):
    flow = daily_record(tmp_path / "south.csv").drop(pd.Timestamp("2002-03-04"))
    flow.rename_axis("date").rename("flow_cfs").to_csv(tmp_path / "south.csv")
    with pytest.raises(InputError, match=r"south_fork.natural_flow_cfs: .* first on 2002-03-04"):
        run_example(SOUTH_RECORD)


def test_a_project_is_absent_until_it_has_capacity(run_example):
    tables = run_example("projects.north_fork.installed_kw = [0, 20_000]", compare=[])
    rows = rows_of(tables, "cascade_benefits", "project == 'north_fork'")
    assert list(rows["stage"]) == [2]
    recovery = 0.045 / (1 - 1.045**-50)
    assert list(rows["cost_usd"]) == approx([20_000 * (4000 * recovery + 30)])
    first = rows_of(tables, "cascade_periods", "stage == 1")
    assert set(first["project"]) == {"south_fork", "narrows"}


def test_a_dam_without_a_plant_is_worth_what_it_does_downstream(run_example):
    tables = run_example(operation="schedule", compare=[])
    row = rows_of(tables, "cascade_marginal_energy", "left_out == 'south_fork' and stage == 1")
    kw_per_cfs, spring_af_per_cfs = 62.4 / 737.562 * 500 * 0.85, 91 * 86_400 / 43_560
    # Without it the Narrows would get 2,035 cfs in spring; with it, 60,000 acre-feet less.
    assert 2700 - 180_000 / spring_af_per_cfs > 50_000 / kw_per_cfs
    saved_mwh = 60_000 / spring_af_per_cfs * 91 * 24 * kw_per_cfs / 1000
    assert list(row["elsewhere_mwh"]) == list(row["marginal_mwh"]) == approx([saved_mwh])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ('projects.narrows.downstream = "north_fork"', "narrows.downstream: .* loop"),
        ('projects.narrows.downstream = "narrows"', "narrows.downstream: .* loop"),
        ('projects.north_fork.downstream = "narows"', "north_fork.downstream: .* 'narrows'"),
        ("projects.north_fork.schedule.draft_af.winter = 110_000", "schedule: overdraws .* 10,000"),
        ("projects.north_fork.schedule.refill_af.summer = 9_000", "schedule: overfills .*'summer'"),
        ("projects.north_fork.schedule.refill_af.spring = 9_000", "schedule: .* must equal"),
        ("projects.north_fork.schedule.draft_af.wintre = 1", "draft_af: .* 'winter'"),
        ("projects.north_fork.schedule.draft_af.winter = -1", r"draft_af\.winter: .* greater"),
        ("projects.narrows.minimum_release_cfs = 2000", "south_fork.schedule: .* leaves narrows"),
        ("projects.narrows.local_inflow_cfs = [1, 2]", "local_inflow_cfs: has 2 values"),
        ('projects.narrows.local_inflow_cfs = [1, "x", 3, 4]', r"local_inflow_cfs\[2\]"),
        ("projects.narrows.local_inflow_cfs = { autumn = 1 }", "no value for 'winter'"),
        ('projects.narrows.local_inflow_cfs = "none.csv"', "local_inflow_cfs: there is no file"),
        ("projects.narrows.natural_flow_cfs = 5", "projects.narrows: needs one of"),
        ("projects.narrows.usable_storage_af = 5", "narrows.head_curve: is required"),
        ("projects.narrows.installed_kw = [1, 2, 3]", "narrows.installed_kw: give one number"),
        ("projects.narrows.cost_usd_per_kw = 5", "narrows.cost_usd_per_kw: is less"),
        ("projects.north_fork.head_curve = [[0, 1], [9, 2]]", "head_curve must reach"),
        (
            'projects.narrows.downstream = "mouth"\n'
            "projects.mouth = { natural_flow_cfs = 600, kw_per_cfs = 0, other_cost_usd = 1 }",
            "mouth.natural_flow_cfs: .* loses 2,100 cfs in period 'spring'",
        ),
        ("periods.days = [30, 30, 30, 30]", "periods.days: add up to 120"),
        ('periods.refill = ["winter"]', "periods.draft_share: 'winter'"),
        ("periods.relative_value = 0", "periods.relative_value: is 0"),
        ('leave_out = ["east_fork"]', "leave_out: no project"),
        ('groups.forks = ["east_fork"]', "groups.forks: no project"),
        ("financing.public.capacity_usd_per_kw_yr.coal = 1", "capacity_usd_per_kw_yr: no thermal"),
        ("record.average_year = true", "record: no project's flow is a file"),
    ],
)
def test_a_bad_file_names_the_field(run_example, changes, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        run_example(changes)
