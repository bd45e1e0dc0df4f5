"""The owner's spreadsheets. Every plant and figure here is invented."""

import re
import shutil
from datetime import date, datetime

import openpyxl
import pytest

import tailrace
from assets.publishing.record import Sources
from tailrace.plants.catalog import load_catalog
from tailrace.records.register import load_register
from tailrace.settings import Settings
from tailrace.sources.register.headings import recognise
from tests.support import refresh, shared, sql, typed_in

PLANT = """
name = "{name}"
eia_codes = [{code}]
price_region = "serc_east"
egrid_subregion = "SRVC"
rated_head_ft = 100
units = [
    {{ name = "3", capacity_kw = 1700, runner_year = 1950, runner_replaced_year = 2015 }},
    {{ name = "1", capacity_kw = 16100, runner_year = 1950, exciter_condition = 0 }},
    {{ name = "2", capacity_kw = 16100, runner_year = 1950, turbine_type = "kaplan" }},
]
[sources]
"unit.2.runner_year" = "Estimated: the year of first service"
"""
PROJECTS = "ID,Plant,Units,Description,Type,Quote 2024 $M,Added MW,Required in service,Mandatory"


@pytest.fixture
def owner(home):
    home.prepare()
    home.settings_file.write_text("bundled = false\n")
    for code, name in enumerate(("Alder Falls", "Birch"), start=90001):
        path = home.inputs / "plants" / f"{name.lower().replace(' ', '_')}.toml"
        path.write_text(PLANT.format(name=name, code=code))
    return home


def read(home, *lines, **sheets):
    """Save the lines as a CSV file and the sheets as a workbook, and read the register."""
    if lines:
        (home.inputs / "register" / "ours.csv").write_text("\n".join(lines) + "\n")
    if sheets:
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
        book.save(home.inputs / "register" / "ours.xlsx")
    return load_register(home, Settings(bundled=False))


def errors(register):
    return [str(error) for error in register.findings.errors.values()]


def units(register, plant_id="alder_falls"):
    return {unit.name: unit for unit in register.catalog[0][plant_id].units}


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Turbine CI", "turbine_condition"),
        ("Stator condition (0-10)", "generator_condition"),
        ("GSU year", "transformer_year"),
        ("Last rewind", "rewind_year"),
        ("Year of last overhaul", "overhaul_year"),
        ("Generator breaker installed", "breaker_year"),
        ("Exciter replacement cost ($000)", "exciter_cost_usd"),
        ("Nameplate (kW)", "capacity_kw"),
        ("runner_year", "runner_year"),
    ],
)
def test_a_column_is_known_by_its_heading(heading, field):
    assert recognise(["Station", "Unit #", heading]) == ("units", {"plant": 0, "unit": 1, field: 2})


def test_units_are_laid_over_the_plant_files_and_the_differences_are_told(owner):
    register = read(
        owner,
        Fleet=[
            ["Condition survey"],
            [],
            ["Plant", "Unit", "Runner year", "Turbine CI", "GSU cost 2020 $k", "Inspector"],
            ["Alder Falls", "U1", 1987, 4.5, 900, "Sam"],
            [None, 2, 1950, "n/a"],
            [90002, "Unit 3", 1999],
            ["Total", None, None, None, 900],
        ],
    )
    alder = units(register)
    assert not errors(register)
    assert (alder["1"].runner_year, alder["1"].turbine_condition) == (1987, 4.5)
    assert (alder["1"].transformer_cost_usd, alder["1"].exciter_condition) == (900e3, 0)
    assert list(alder) == ["3", "1", "2"]
    assert units(register, "birch")["3"].runner_replaced_year is None
    plant = register.catalog[0]["alder_falls"]
    assert plant.dollar_year == 2020
    assert not plant.is_estimated("unit.2.runner_year")
    assert tailrace.load_plant("alder_falls", home=owner.root) == plant
    notes = register.findings.notes
    assert notes["alder_falls"].endswith("plant file: unit 1 Runner year 1987, not 1950.")
    assert "not used: 'Inspector'" in notes["inputs/register/ours.xlsx, sheet 'Fleet'"]


def test_a_header_may_take_two_rows(owner):
    lines = "Plant,Unit,Turbine,,Exciter,", ",,Year,CI,Year,CI", "Birch,1,1960,2,1990,6"
    unit = units(read(owner, *lines), "birch")["1"]
    assert (unit.runner_year, unit.turbine_condition, unit.exciter_year) == (1960, 2, 1990)


def test_a_list_with_sizes_stands_but_a_bad_row_does_not_remove_its_unit(owner):
    register = read(owner, "Plant,Unit,MW,Turbine CI", "birch,1,17,5", "birch,2,9,55", "birch,4,3,")
    sizes = {name: unit.capacity_kw for name, unit in units(register, "birch").items()}
    assert sizes == {"1": 17_000, "2": 16_100, "4": 3000}
    (error,) = errors(register)
    assert error.startswith("inputs/register/ours.csv, cell D3, column 'Turbine CI', value '55'")
    assert "unit 3 is left out" in register.findings.notes["birch"]


def test_two_sheets_may_add_to_one_unit_but_not_disagree(owner):
    scores = [
        ["Plant", "Unit", "GSU year", "Governor CI"],
        ["Birch", 1, 1970, 3],
        ["Birch", 2, 1999],
    ]
    register = read(owner, "Plant,Unit,GSU year", "Birch,1,1970", "Birch,2,1971", Scores=scores)
    assert units(register, "birch")["1"].governor_condition == 3
    (error,) = errors(register)
    assert "cell C3" in error
    assert "differs from inputs/register/ours.csv, row 3" in error


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ('"1,2",Rewinds,rewind,3.4,0,2030,N', {"units": ("1", "2"), "online_year": 2030}),
        ("1-3,New,Governors,$900k,,,", {"units": ("1", "2", "3"), "capital_usd": 900e3}),
        ("U3,Runner,runner,7,0,FY2031,Y", {"required_by": 2031, "online_year": None}),
        ("2,Runner + rewind,uprate,10,2,,N", {"kind": "runner_rewind", "added_kw": 2000}),
        ("2,Rewind,uprate,10.5,2,,N", {"kind": "uprate", "capital_usd": 10.5e6}),
        (",Gates,dam_safety,9,0,2030-06-30,yes", {"kind": "other", "required_by": 2030}),
        (",Turbine hall,Crane,1,,,", {"kind": "other", "units": ()}),
        ("1,Generator breaker,Electrical,1,,,", {"kind": "breaker", "dollar_year": 2024}),
        ("4,Minimum-flow unit,new_unit,4,0.9,,N", {"water": "bypass", "added_kw": 900}),
        (",Fourth unit,New unit,4,5,,N", {"water": "spill", "name": "Fourth unit"}),
        ("1,Total rebuild,Runner and rewind,,,,", {"kind": "runner_rewind", "capital_usd": None}),
    ],
)
def test_a_project_is_read_as_a_planner_means_it(owner, row, expected):
    register = read(owner, PROJECTS, f"P01,Alder Falls,{row}", "Total,,,,,99,,,")
    assert not errors(register)
    assert register.projects["p01"].model_dump(include=set(expected)) == expected


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("P2,Birch,1,Work,runner,ask Sam,,,", "cell F3.*'ask Sam': is not a number"),
        ("P2,Birch,1,Work,runner,-3,,,", "cell F3.*greater than 0"),
        ("P2,Birch,1,Work,runner,#REF!,,,", "cell F3.*is not a number"),
        ("P2,Birch,7,Work,runner,3,,,", "cell C3.*Birch has no unit '7'"),
        ("P2,Cedar,1,Work,runner,3,,,", 'cell B3.*`tailrace add "Cedar"`'),
        ("P2,Birch,1,Work,rewnd,3,,,", "cell E3.*nearest is 'rewind'"),
        ("P2,Birch,1,Work,governor and exciter,3,,,", "cell E3.*give each a row"),
        ("P2,Birch,1,Work,runner,3,,,Y", "cell H3.*needs the year"),
        ("P2,Birch,1,Work,runner,3,,soon,N", "cell H3.*is not a year"),
        ("P2,Birch,1,Work,runner,3,,2030,maybe", "cell I3.*Y or N"),
        ("P2,Birch,1,2,Work,runner,3,,,N", "row 3: has more values"),
        ("p1,Birch,1,Work,runner,3,,,", "cell A3.*row 2 has the id 'p1' too"),
    ],
)
def test_a_bad_cell_is_named_and_fails_its_row_alone(owner, row, message):
    register = read(owner, PROJECTS, "P1,Birch,1,A,runner,3,,,", row, "P3,Birch,2,B,rewind,2,,,")
    assert list(register.projects) == ["p1", "p3"]
    (error,) = errors(register)
    assert re.search(message, error)


@pytest.mark.parametrize(
    ("title", "heading", "cell"),
    [
        ("Plan", "Cost", '"$900,000"'),
        ("Plan", "Capex ($000)", "900"),
        ("Plan", "Estimate k$", "900"),
        ("Plan ($ in millions)", "Cost", "0.9"),
    ],
)
def test_a_quote_has_the_scale_of_its_heading_or_title(owner, title, heading, cell):
    register = read(owner, title, f"ID,Plant,Units,Type,{heading}", f'A,Birch,"1,2",runner,{cell}')
    assert register.projects["a"].capital_usd == 900e3


def test_a_quote_with_no_scale_is_not_taken_for_a_few_dollars(owner):
    (error,) = errors(read(owner, "ID,Plant,Type,Cost", "A,Birch,runner,3.4"))
    assert "put $M or $k in the heading" in error


def test_the_log_covers_whole_years_at_every_listed_plant(owner):
    log = [
        ["Plant", "Unit", "GADS event", "Start", "End", "Hours", "Component"],
        ["Birch", 1, "U1", datetime(2018, 5, 1, 6), datetime(2018, 5, 2, 12), None, "GSU"],
        ["Birch", 2, "PO", datetime(2019, 5, 1), None, 900, "Turbine"],
        ["Birch", 2, "U1", "last spring", None, 5, "Turbine"],
        ["Birch", 3, "U2", datetime(2022, 1, 9), None, 8, "Trash rack"],
    ]
    register = read(owner, "Plant,Unit,Turbine CI", "Alder Falls,1,5", Log=log)
    alder, birch = (plant.outage_log for plant in register.catalog[0].values())
    assert (alder.first_year, alder.last_year, alder.events) == (2018, 2022, ())
    assert [(e.unit, e.component, e.start, e.hours) for e in birch.events] == [
        ("1", "transformer", date(2018, 5, 1), 30),
        ("3", "other", date(2022, 1, 9), 8),
    ]
    (error,) = errors(register)
    assert "sheet 'Log', cell D4" in error


def test_a_plan_is_no_failure_but_a_file_of_something_else_is(owner):
    register = read(owner, "Name,Phone", "Sam,5", Plan=[["ID", "In service"], ["P01", 2030]])
    assert list(register.findings.errors) == ["inputs/register/ours.csv"]
    (note,) = register.findings.notes.values()
    assert "`tailrace compare`" in note


def test_the_template_reads_back_to_the_same_plants_and_is_never_overwritten(owner):
    (owner.inputs / "plants" / "odd.toml").write_text(PLANT.format(name="=1+1", code=7))
    (owner.inputs / "plants" / "hoover.toml").write_text('fleet = "ours"\n')
    assert typed_in("register", "--home", owner.root).returncode == 0
    register = read(owner)
    assert register.catalog == load_catalog(owner.inputs / "plants", with_bundled=False)
    assert (register.findings.errors, register.findings.notes) == ({}, {})

    path = owner.inputs / "register" / "register.xlsx"
    book, written = openpyxl.load_workbook(path), path.read_bytes()
    assert {cell.data_type for cell in book["Units"]["A"] if cell.value == "=1+1"} == {"s"}
    assert book["Projects"].data_validations.count
    for page in book.worksheets[:3]:
        (headings, *_) = page.values
        assert len(recognise(headings)[1]) == len(headings)
    again = typed_in("register", "--home", owner.root)
    assert (again.returncode, path.read_bytes()) == (1, written)


def test_a_run_sees_an_edit_and_lists_the_failures_and_notes(owner):
    before = Sources.of(owner).version
    log = [["Plant", "Unit", "Start", "Hours"], ["Birch", 1, "2020-03-04", 12]]
    read(owner, "Plant,Unit,Turbine CI,Inspector", "Birch,1,5,Sam", "Birch,2,good,Sam", Log=log)
    assert Sources.of(owner).version != before
    refresh(owner)
    found = sql(owner, "FROM answers.problems WHERE message LIKE '%ours.csv%'")
    assert found["severity"].tolist() == ["failed", "note"]
    assert "cell C3" in found["message"][0]
    facts = sql(owner, "FROM plant_facts WHERE field = 'outage_log.events' ORDER BY plant_id")
    assert facts[["plant_id", "value", "origin"]].to_numpy().tolist() == [["birch", "1", "given"]]


@pytest.mark.slow
def test_a_planners_own_files_go_in_unedited(home):
    national, codes = shared("national"), (2719, 2726, 2729, 2730, 2751, 3257, 3271, 3272)
    home.prepare()
    for path in shared("owner").glob("*.xlsx"):
        shutil.copy(path, home.inputs / "register")
    for path in (*national.glob("as_published/[2HO]*"), national / "eia860_generators_2023.csv"):
        shutil.copy(path, home.inputs / "inventory")
    for path in filter(lambda path: int(path.stem) in codes, national.glob("daily/[0-9]*.csv")):
        shutil.copy(path, home.inputs / "flows")
    shutil.copy(national / "generation_monthly.csv", home.inputs / "generation")
    home.settings_file.write_text(
        'bundled = false\nheadline = "ours"\n'
        "[scenarios.ours]\ndiscount_rate = 0.07\nonline_year = 2027\nprogramme_years = 20\n"
        "[portfolio]\nyearly_budget_usd = 8e6\nmax_units_out_per_plant = 1\n"
    )
    assert typed_in("add", *codes, "--home", home.root).returncode == 0
    assert not refresh(home).failures
    jobs = sql(home, "FROM answers.options WHERE option SIMILAR TO 'p[0-9]+'").set_index("option")
    assert jobs["npv_mean_usd"].count() == 15
    for option, year in (("p02", 2029), ("p14", 2030)):
        assert (jobs["action"][option], jobs["in_programme"][option]) == ("required", True)
        assert jobs["action_year"][option] <= year
