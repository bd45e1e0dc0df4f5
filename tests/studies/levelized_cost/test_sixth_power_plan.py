"""The bundled study against Tables I-15 to I-18 of the report."""

import pytest

from tailrace.studies.levelized_cost.tables import run_study

YEARS = (2015, 2020, 2025)
WITHIN_5_PCT = {
    "wind_montana": (71.69, 69.97, 68.29),
    "wind_columbia_basin": (84.77, 82.72, 80.73),
    "wind_idaho": (90.29, 88.10, 85.98),
    "geothermal": (76.28, 76.32, 76.37),
    "landfill_gas": (73.32, 72.54, 71.80),
}
#: Every other printed figure that can be computed: by year, (printed, our difference in %).
OTHER_ROWS = {
    ("animal_waste", "busbar"): ((97.06, 10.3), (95.19, 12.5), (93.38, 14.7)),
    ("wastewater", "busbar"): ((122.16, -32.2), (120.17, -32.2), (118.25, -32.2)),
    ("heat_recovery", "busbar"): ((51.49, -3.0), (60.97, -19.7), (59.66, -19.7)),
    ("wind_montana", "integration"): ((9.84, 6.1), (10.16, 6.2), (10.27, 6.1)),
    ("solar_pv", "integration"): ((9.89, 5.8), (10.18, 6.0), (10.29, 5.9)),
    ("combined_cycle", "emissions"): ((13.93, 2.9), (16.24, 6.0), (17.44, 8.8)),
    ("wind_montana_to_idaho", "transmission"): (None, (33.93, -1.4), (33.88, -1.4)),
    ("wind_montana_to_oregon", "transmission"): (None, (61.63, 8.6), (61.55, 8.6)),
    ("wind_alberta_to_oregon", "transmission"): (None, (40.35, 5.1), (40.30, 5.1)),
}


@pytest.fixture(scope="module")
def costs(bundled_tables):
    investor_owned = bundled_tables["levelized_costs"].query("financing == 'investor_owned'")
    return investor_owned.set_index(["resource", "service_year"])


@pytest.mark.parametrize(("resource", "printed"), WITHIN_5_PCT.items())
def test_busbar_cost_is_within_5_pct(costs, resource, printed):
    assert list(costs.busbar_usd_per_mwh[resource]) == pytest.approx(printed, rel=0.05)


@pytest.mark.parametrize(("resource", "group"), OTHER_ROWS)
def test_other_rows_differ_as_documented(costs, resource, group):
    for year, row in zip(YEARS, OTHER_ROWS[resource, group], strict=True):
        if row:
            ours = costs.loc[(resource, year), f"{group}_usd_per_mwh"]
            assert 100 * (ours / row[0] - 1) == pytest.approx(row[1], abs=0.1)


def test_animal_waste_misses_by_its_cost_trend(extended):
    """A diagnosis and no validation: this trend was tried because the plant's own misses."""
    plant = {"like": "animal_waste", "cost_trend": "wastewater"}
    tried = run_study(extended(resources={"tried": plant}, service_years=list(YEARS)))
    ours = tried["levelized_costs"].query("financing == 'investor_owned'").busbar_usd_per_mwh
    printed = [row[0] for row in OTHER_ROWS["animal_waste", "busbar"]]
    assert list(100 * (ours / printed - 1)) == pytest.approx([-2.3] * 3, abs=0.1)


def test_gas_turbines_fixed_cost_matches_table_i18(bundled_tables):
    values = bundled_tables["reference_capacity_values"].set_index("resource")
    assert set(values.dollar_year) == {2006}
    ours = values.fixed_usd_per_kw_year[["frame_gas_turbine", "aeroderivative_gas_turbine"]]
    assert list(ours) == pytest.approx([56.53, 105.67], rel=0.05)
    assert "duct_firing" not in values.index


def test_a_cost_that_needs_a_missing_input_is_null_and_says_why(costs):
    assert costs.total_usd_per_mwh.isna().equals(costs.unknown_inputs.notna())
    assert costs.unknown_inputs["combined_cycle", 2015] == "fuels.natural_gas.usd_per_mmbtu"


def test_plants_without_om_differ_as_documented_on_capital_alone(bundled_tables):
    fixed = bundled_tables["levelized_components"].query(
        "financing == 'investor_owned' and service_year == 2015 and is_fixed"
    )
    known = fixed.groupby("resource")[["usd_per_mwh", "usd_per_kw_year"]].sum()
    assert known.usd_per_kw_year.duct_firing == pytest.approx(42.59, rel=0.01)
    assert 100 * (known.usd_per_mwh.solar_pv / 277.16 - 1) == pytest.approx(51.6, abs=0.1)
