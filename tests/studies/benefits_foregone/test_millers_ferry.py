"""The bundled case against USACE's Appendix F. Lists run NAA, 3, 5d, 12b, 13b."""

import pytest
from pytest import approx

from tailrace.home import Home
from tailrace.tables.benefits_foregone import (
    DEPENDABLE_CAPACITY,
    FOREGONE_BENEFITS,
    FOREGONE_PRICE_CASES,
    FOREGONE_REPLACEMENT,
    FOREGONE_REVENUE,
    FOREGONE_WARNINGS,
)
from tests.studies.benefits_foregone.example import rows, run

TABLE_13 = {
    "energy_mwh": [326_225, 284_549, 300_535, 300_511, 284_459],
    "energy_value_usd": [10_672_742, 9_269_071, 9_808_604, 9_807_715, 9_265_738],
    "capacity_value_usd": [7_949_252, 7_174_499, 7_506_616, 7_505_949, 7_877_219],
    "total_value_usd": [18_621_994, 16_443_570, 17_315_220, 17_313_664, 17_142_956],
}
TABLE_14 = {
    "energy_revenue_usd": [4_175_679, 3_642_226, 3_846_853, 3_846_545, 3_641_070],
    "capacity_revenue_usd": [4_233_342, 3_820_750, 3_997_618, 3_997_263, 4_194_981],
    "total_revenue_usd": [8_409_021, 7_462_977, 7_844_472, 7_843_808, 7_836_051],
    "revenue_foregone_usd": [0, 946_044, 564_549, 565_213, 572_970],
    "agency_credit_usd": [0, 946_044, 564_549, 565_213, 572_970],
}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("millers_ferry"))
    home.prepare()
    # Options meant for the user's own files must not reach the bundled ones.
    home.settings_file.write_text('[reading]\ndecimal_mark = ","\n')
    ran = run(home)
    return lambda table, index="alternative": rows(ran, table, "millers_ferry", index)


def test_dependable_capacity_of_table_14(table):
    found = table(DEPENDABLE_CAPACITY)["dependable_mw"]
    assert found.index.tolist() == ["naa", "alt_3", "alt_5d", "alt_12b", "alt_13b"]
    assert found.tolist() == approx([87.32, 78.81, 82.46, 82.45, 86.53], abs=0.1)


def test_capacity_values_of_section_5_3_and_table_11(table):
    plants = table(FOREGONE_REPLACEMENT, "resource")
    assert plants["unindexed_usd_per_kw_yr"].tolist() == approx([85.74, 80.98, 350.18], abs=0.05)
    assert plants["capacity_usd_per_kw_yr"].tolist() == approx([91.03, 85.98, 371.80], abs=0.05)
    assert plants["energy_usd_per_mwh"].tolist() == approx([29.61, 45.47, 29.63], abs=0.05)


def test_the_screening_curve_makes_the_reports_choice(table):
    plants = table(FOREGONE_REPLACEMENT, "resource")
    assert plants.index[plants["is_replacement"]].tolist() == ["combined_cycle"]
    assert 0 < plants.loc["combustion_turbine", "cheapest_to_capacity_factor"] < 0.04
    assert plants["cheapest_to_capacity_factor"].isna().tolist() == [False, False, True]


@pytest.mark.parametrize("column", TABLE_13)
def test_table_13(table, column):
    # The level of prices is fitted to this table, so its energy values test only their spread.
    assert table(FOREGONE_BENEFITS)[column].tolist() == approx(TABLE_13[column], rel=0.01)


def test_table_13s_changes_are_known_to_fall_short(table):
    found = table(FOREGONE_BENEFITS)["benefits_foregone_usd"].iloc[1:]
    shortfall = 1 - found / [2_178_424, 1_306_774, 1_308_330, 1_479_038]
    assert shortfall.between(0.04, 0.08).all()


@pytest.mark.parametrize("column", TABLE_14)
def test_table_14(table, column):
    assert table(FOREGONE_REVENUE)[column].tolist() == approx(TABLE_14[column], rel=0.01)


def test_gas_supply_sets_the_range_of_the_side_cases(table):
    cases = table(FOREGONE_PRICE_CASES).loc["alt_3"].set_index("price_case")
    assert cases.index[cases["is_reference"]].tolist() == ["reference"]
    assert cases["benefits_foregone_usd"].idxmin() == "high_oil_and_gas_supply"
    assert cases["benefits_foregone_usd"].idxmax() == "low_oil_and_gas_supply"


def test_only_13b_is_warned_of(table):
    assert list(table(FOREGONE_WARNINGS)["topic"].items()) == [("alt_13b", "capacity_and_energy")]
