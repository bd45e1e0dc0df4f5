"""Each plant's energy under each scenario, and what outages lose of it."""

from tailrace.tables.columns import ENERGY_BASIS, INCREASE_PCT, MONTH, PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, View, flag, integer, number

MONTH_MWH = number("energy_mwh", "Mean energy of the month.", "MWh", ge=0)

PLANT_ENERGY = Table(
    "plant_energy",
    "Mean annual energy of each existing plant.",
    key=(SCENARIO, PLANT_ID),
    values=(
        ENERGY_BASIS,
        number("existing_mwh", "Energy of the existing units.", "MWh/yr", ge=0),
        number("on_peak_mwh", "The part of it made on peak.", "MWh/yr", ge=0),
        number("off_peak_mwh", "The part of it made off peak.", "MWh/yr", ge=0),
        number("modelled_kw", "The capacity behind these figures.", "kW", ge=0),
        number("capacity_factor", "Energy over capacity times 8,760 hours.", "fraction", ge=0),
        number("efficiency_mwh", "Gain from replacing every runner.", "MWh/yr", ge=0),
        number("outage_mwh", "Energy lost with one unit out for a year.", "MWh/yr", ge=0),
    ),
)

PLANT_MONTHLY_ENERGY = Table(
    "plant_monthly_energy",
    "Energy of each existing plant by calendar month. Published energy is spread evenly.",
    key=(SCENARIO, PLANT_ID, MONTH),
    values=(MONTH_MWH,),
)

UPRATE_MONTHLY_ENERGY = Table(
    "uprate_monthly_energy",
    "Energy gained by each increment by calendar month. Published energy is spread evenly.",
    key=(SCENARIO, PLANT_ID, INCREASE_PCT, MONTH),
    values=(MONTH_MWH,),
)

SCHEDULED_OUTAGES = Table(
    "scheduled_outages",
    "What each plant that shapes its release loses with part of it out of service, because less "
    "of its water can go in the dearest hours. Energy lost is apart from this.",
    key=(
        SCENARIO,
        PLANT_ID,
        number("out_pct", "Share of its capacity that is out.", "%", ge=0),
        MONTH,
    ),
    values=(
        number(
            "lost_shift_mwh",
            "The fall in practice's gain over a flat release.",
            "MWh at the month's mean price",
            ge=0,
        ),
    ),
    published=False,
)

OUTAGE_LOSSES = Table(
    "outage_losses",
    "What each simulated plant loses in an outage, by its size, length and start. Dependable "
    "capacity is not counted here.",
    key=(
        SCENARIO,
        PLANT_ID,
        integer("units_out", "Units out of service at once.", ge=1),
        integer("outage_months", "Length of the outage.", "months", ge=1, le=12),
        integer("start_month", "Calendar month in which it starts.", ge=1, le=12),
    ),
    values=(
        number("lost_mwh", "Mean energy lost, to spill and to a worse efficiency.", "MWh", ge=0),
        number(
            "lost_usd",
            "Its value at the scenario's levelized prices, plus lost_shift_usd.",
            "nominal $",
        ),
        number(
            "lost_shift_usd",
            "Value lost by moving water to cheaper hours; zero without hourly prices.",
            "nominal $",
        ),
        flag("cheapest_start", "Whether no other start costs less."),
    ),
)

BEST_OUTAGE_STARTS = View(
    "best_outage_starts",
    "The cheapest month to start an outage of each size and length.",
    "SELECT * EXCLUDE (cheapest_start) FROM outage_losses WHERE cheapest_start",
)

UNIT_MONTHLY_ENERGY = View(
    "unit_monthly_energy",
    "On- and off-peak energy by logical unit and calendar month, as asset planning tools take it.",
    """
    SELECT scenario, plant_id, unit, unit_kind, increase_pct, unit_capacity_kw, month, energy_mwh,
           energy_mwh * on_peak_share AS on_peak_mwh,
           energy_mwh * (1 - on_peak_share) AS off_peak_mwh
    FROM simulated_unit_months JOIN scenarios USING (hydrology) JOIN plants USING (plant_id)
    """,
    {
        "on_peak_mwh": "Mean energy made on peak in the month. [MWh]",
        "off_peak_mwh": "Mean energy made off peak in the month. [MWh]",
    },
)

EFFICIENCY_GAINS = View(
    "efficiency_gains",
    "Plants ranked by the energy that new runners would gain (the study's Tables 9-8 to 9-13).",
    """
    SELECT scenario, fleet,
           rank() OVER (PARTITION BY scenario, fleet ORDER BY efficiency_mwh DESC) AS fleet_rank,
           plant_id, name, region, energy_basis, existing_mwh, efficiency_mwh,
           100 * efficiency_mwh / nullif(existing_mwh, 0) AS efficiency_gain_pct
    FROM plant_energy JOIN plants USING (plant_id)
    ORDER BY scenario, fleet, fleet_rank
    """,
    {
        "fleet_rank": "Rank in its fleet by energy gained.",
        "efficiency_gain_pct": "The gain as a share of existing energy. [%]",
    },
)
