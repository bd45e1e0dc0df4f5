import re
from textwrap import dedent

import pytest

from tailrace.errors import InputError
from tailrace.stages.levelized_cost import LEVELIZED_COST
from tailrace.studies.levelized_cost.loading import load_study
from tailrace.tables.levelized_cost import LEVELIZED_COSTS, REFERENCE_CAPACITY_VALUES
from tests.support import ROOT, run_stages

MANUAL = (ROOT / "docs" / "methods" / "levelized-cost.md").read_text(encoding="utf-8")
EXAMPLE = dedent(re.search(r"```toml\n(.*?)```", MANUAL, flags=re.DOTALL)[1])


def test_the_manuals_example_runs_alone_and_gives_the_cost_it_states(home):
    assert not run_stages(home, LEVELIZED_COST).errors
    (home.inputs / "studies" / "my_plants.toml").write_text(EXAMPLE, encoding="utf-8")
    ran = run_stages(home, LEVELIZED_COST)
    assert ran.parts("levelized_cost", "computed") == ["my_plants"]
    assert ran.parts("levelized_cost", "reused") == ["sixth_power_plan"]

    costs = ran.table(LEVELIZED_COSTS).query("study == 'my_plants' and is_base_case")
    totals = costs.set_index("resource").total_usd_per_mwh.dropna()
    assert list(totals.index) == ["canal_drop", "our_peaker"]
    assert f"${totals.canal_drop:.0f}/MWh" in MANUAL
    assert ran.table(REFERENCE_CAPACITY_VALUES).resource.is_unique


def test_an_incomplete_study_fails_alone_and_names_the_field(home):
    (home.inputs / "studies" / "bad.toml").write_text(EXAMPLE.replace("life_years = 50", ""))
    ran = run_stages(home, LEVELIZED_COST)
    assert "resources.canal_drop.life_years: is required" in ran.errors["levelized_cost", "bad"]
    assert set(ran.table(LEVELIZED_COSTS).study) == {"sixth_power_plan"}


def test_keep_resources_costs_the_bundled_plants_and_passes_changes_down(extended):
    changed = {"wind_montana": {"capacity_factor": 0.45}}
    plants = load_study(extended(keep_resources=True, resources=changed)).resources
    assert plants["wind_montana_to_idaho"].capacity_factor == 0.45
    assert plants["wind_idaho"].capacity_factor == 0.30


@pytest.mark.parametrize(
    ("plant", "fields", "message"),
    [
        ({"capacity_factor": 45}, {}, "resources.plant.capacity_factor: input should be less"),
        ({"capacity_factr": 0.4}, {}, "nearest valid name is 'capacity_factor'"),
        ({"schedule": [{"months": 6, "share": 0.5}]}, {}, "shares of schedule sum to 0.5"),
        ({"fuel": "natural_gas"}, {}, "plant: fuel needs heat_rate_btu_per_kwh"),
        ({"co2_captured_fraction": 0.9}, {}, "co2_captured_fraction needs a fuel"),
        ({"tax_class": "hydro"}, {}, "resources.plant.tax_class: no tax class is called 'hydro'"),
        ({"like": "geotherml"}, {}, "resources.plant.like: no resource is called 'geotherml'"),
        ({"like": "plant"}, {}, "plant is like plant"),
        ({"variable_om_usd_per_mwh": -1}, {}, "variable_om_usd_per_mwh: should be zero or more"),
        ({"variable_om_usd_per_mwh": "n/a"}, {}, "should be a number or a list of [year, value]"),
        ({}, {"integration_usd_per_mwh": [[2020, 1], [2010, 2]]}, "2010 follows 2020"),
        ({}, {"extends": "fifth_plan"}, "extends: only 'sixth_power_plan'"),
        ({}, {"extends": None}, "dollar_year: is required"),
        ({}, {"dollar_year": 2024}, "dollar_year: the amounts of sixth_power_plan are in 2006"),
        ({}, {"base_financing": "iou"}, "base_financing: no financing is called 'iou'"),
        ({}, {"service_years": [2020, 2020]}, "service_years has 2020 more than once"),
        ({}, {"service_years": list(range(2000, 2200)), "keep_resources": True}, "limit of 5,000"),
        ({}, {"resources": {}}, "or set keep_resources = true"),
        ({}, {"resources": [{"name": "a"}]}, "resources: write each one as a table"),
        ({}, {"cost_trends": {"t": 0}}, "cost_trends.t: every value must be above zero"),
        ({}, {"tax_classes": {"t": {"depreciation_years": 6}}}, "one of 3, 5, 7, 10, 15, 20"),
        ({}, {"tax_classes": {"t": {"investment_credit": 30}}}, "write 30% as 0.3"),
        (
            {},
            {"financing": {"public": {"term": {"debt_fraction": 0.8}}}},
            "financing.public.term: equity_return is required",
        ),
        (
            {},
            {"resources": {"a": {"like": "geothermal", "dollar_year": 2024}}},
            "resources.a.overnight_usd_per_kw: is required, since the inherited amount",
        ),
        (
            {},
            {
                "resources": {
                    "a": {"dollar_year": 2024},
                    "b": {"like": "a", "overnight_usd_per_kw": 1},
                }
            },
            "resources.b.dollar_year: is required",
        ),
    ],
)
def test_an_inconsistent_file_is_refused_by_field(extended, plant, fields, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        load_study(extended(plant, **fields))
    assert "mine.toml" in str(refusal.value)
