"""Costs and benefits of capacity additions."""

from tailrace import streams
from tailrace.decision.uprate_tables import EARNED
from tailrace.tables.columns import (
    DOLLAR_YEAR,
    ENERGY_BASIS,
    INCREASE_PCT,
    PLANT_ID,
    SCENARIO,
    YEAR,
)
from tailrace.tables.declare import Column, Table, View, number
from tailrace.tables.scenarios import COST_MODEL, DISCOUNT_RATE

PRESENT_USD = "$ of the base year"
UPRATE_KEY = (SCENARIO, PLANT_ID, INCREASE_PCT)
CAPITAL_USD = number(
    "capital_usd",
    "The quote, or else the median estimate, without interest or overrun.",
    "$ of the base year; on the 2010 study's basis, of the online year",
    ge=0,
)
NPV_USD = number("npv_usd", "Present value of the mean benefits less costs.", PRESENT_USD)
NET_USD = number("net_usd", "Benefits less costs.", "nominal $")
DISCOUNT_FACTOR = number("discount_factor", "From the middle of the year to the base year.", ge=0)
BCR = number("bcr", "Present value of benefits over that of costs.")
IRR = number(
    "irr",
    "Nominal internal rate of return; null where no rate gives an NPV of zero.",
    "fraction",
    nullable=True,
)


def yearly_usd(stream: streams.Stream) -> Column:
    return number(stream.column, stream.description, "nominal $", ge=0 if stream.sign < 0 else None)


UPRATE_ECONOMICS = Table(
    "uprate_economics",
    "Each capacity addition's costs and benefits (the study's Appendix A). They are those of the "
    "job uprate_<percent> in its year.",
    key=UPRATE_KEY,
    values=(
        ENERGY_BASIS,
        number("added_mw", "Capacity added.", "MW", ge=0),
        number("incremental_mwh", "Mean energy gained.", "MWh/yr", ge=0),
        number("capacity_factor", "Of the added capacity.", "fraction", ge=0),
        number("credited_mw", "Capacity that earns value: nameplate or dependable.", "MW", ge=0),
        CAPITAL_USD,
        number("pv_capital_usd", "Present value of the capital.", PRESENT_USD, ge=0),
        number("pv_cost_usd", "Present value of capital and O&M.", PRESENT_USD, ge=0),
        *(
            number(f"pv_{s.column}", f"Present value of {s.label.lower()}.", PRESENT_USD)
            for s in EARNED
        ),
        NPV_USD,
        BCR,
        IRR,
        number("tonnes_co2e", "Emissions avoided.", "t CO2e/yr", ge=0),
        DOLLAR_YEAR,
    ),
)

UPRATE_CASH_FLOWS = Table(
    "uprate_cash_flows",
    "Each capacity addition's costs and benefits, year by year.",
    key=(*UPRATE_KEY, YEAR),
    values=(
        *map(yearly_usd, (streams.CAPITAL, streams.OM, *EARNED)),
        NET_USD,
        DISCOUNT_FACTOR,
        yearly_usd(streams.RESIDUAL),
    ),
)

UPRATE_DISCOUNT_RATES = Table(
    "uprate_discount_rates",
    "Each capacity addition at the scenario's discount rate and at its comparison rates.",
    key=(*UPRATE_KEY, DISCOUNT_RATE),
    values=(NPV_USD, BCR),
)

UPRATE_COST_MODELS = Table(
    "uprate_cost_models",
    "Each capacity addition under each set of cost equations.",
    key=(*UPRATE_KEY, COST_MODEL),
    values=(CAPITAL_USD, NPV_USD, BCR),
)

UPRATE_RANKING = View(
    "uprate_ranking",
    "Each plant's best sizes, ranked in its fleet and region (the study's Tables 9-1 to 9-7).",
    """
    WITH by_bcr AS (
        FROM uprate_economics
        QUALIFY row_number() OVER (
            PARTITION BY scenario, plant_id ORDER BY bcr DESC, increase_pct) = 1
    ), by_npv AS (
        SELECT scenario, plant_id, increase_pct AS best_npv_pct, added_mw AS best_npv_added_mw,
               npv_usd AS max_npv_usd
        FROM uprate_economics
        QUALIFY row_number() OVER (
            PARTITION BY scenario, plant_id ORDER BY npv_usd DESC, increase_pct) = 1
    )
    SELECT scenario, fleet,
           rank() OVER (PARTITION BY scenario, fleet ORDER BY bcr DESC) AS bcr_rank,
           rank() OVER (PARTITION BY scenario, fleet ORDER BY max_npv_usd DESC) AS npv_rank,
           rank() OVER (PARTITION BY scenario, fleet, region ORDER BY bcr DESC) AS region_rank,
           plant_id, name, region, capacity_kw, energy_basis,
           increase_pct AS best_bcr_pct, added_mw, incremental_mwh, capacity_factor, capital_usd,
           bcr AS max_bcr, rating, validation_error_pct,
           best_npv_pct, best_npv_added_mw, max_npv_usd, dollar_year
    FROM by_bcr
    JOIN by_npv USING (scenario, plant_id)
    JOIN plants USING (plant_id)
    LEFT JOIN data_quality USING (plant_id)
    LEFT JOIN calibration_fits USING (plant_id)
    ORDER BY scenario, fleet, bcr_rank
    """,
    {
        "bcr_rank": "Rank in its fleet by highest BCR.",
        "npv_rank": "Rank in its fleet by highest NPV.",
        "region_rank": "Rank in its region by highest BCR.",
        "best_bcr_pct": "The increment of highest BCR, which the next columns describe. [%]",
        "max_bcr": "The highest benefit-cost ratio of its increments.",
        "best_npv_pct": "The increment of highest NPV. [%]",
        "best_npv_added_mw": "Capacity added by the increment of highest NPV. [MW]",
        "max_npv_usd": f"The highest net present value of its increments. [{PRESENT_USD}]",
    },
)

UPRATE_OPPORTUNITIES = View(
    "uprate_opportunities",
    "The plants where some addition pays (the study's Tables ES-1 and ES-2).",
    "SELECT * FROM uprate_ranking WHERE max_bcr >= 1",
)

FLEET_SUMMARY = View(
    "fleet_summary",
    "Totals of each fleet: what exists, and what is worth adding.",
    """
    SELECT scenario, plants.fleet, count(*) AS plant_count,
           count(*) FILTER (plant_energy.energy_basis = 'simulated') AS simulated_plant_count,
           sum(existing_mwh) AS existing_mwh, sum(efficiency_mwh) AS efficiency_mwh,
           count(max_bcr) AS economic_plant_count,
           coalesce(sum(added_mw), 0) AS best_bcr_added_mw,
           coalesce(sum(best_npv_added_mw), 0) AS best_npv_added_mw,
           coalesce(sum(max_npv_usd), 0) AS npv_usd
    FROM plant_energy
    JOIN plants USING (plant_id)
    LEFT JOIN uprate_opportunities USING (scenario, plant_id)
    GROUP BY ALL ORDER BY ALL
    """,
    {
        "plant_count": "Plants that have energy figures.",
        "simulated_plant_count": "Those of them simulated from a record.",
        "economic_plant_count": "Plants where some addition has a BCR of 1 or more.",
        "best_bcr_added_mw": "Capacity added at those plants, each at its highest BCR. [MW]",
        "best_npv_added_mw": "Capacity added at those plants, each at its highest NPV. [MW]",
        "npv_usd": f"Sum of those plants' highest net present values. [{PRESENT_USD}]",
    },
)
