"""What the simulation finds for each plant that has a usable record."""

from tailrace.records.head import HEAD_SOURCES, TAILWATER_SOURCES
from tailrace.tables.columns import HYDROLOGY, INCREASE_PCT, MONTH, PLANT_ID, UNIT, YEAR
from tailrace.tables.declare import Table, View, flag, integer, number, text

UNIT_KIND = text("unit_kind", "An existing unit or an increment.", values=("existing", "added"))
UNIT_CAPACITY_KW = number("unit_capacity_kw", "The logical unit's generator rating.", "kW", ge=0)
ENERGY_MWH = number("energy_mwh", "Energy generated.", "MWh", ge=0)

SIMULATED_UNIT_MONTHS = Table(
    "simulated_unit_months",
    "Mean energy of each logical unit in each calendar month, with runners as new or as "
    "calibrated. Existing units come first, then one for each step between increments.",
    key=(HYDROLOGY, PLANT_ID, UNIT, MONTH),
    values=(
        UNIT_KIND,
        INCREASE_PCT,
        UNIT_CAPACITY_KW,
        ENERGY_MWH,
        number(
            "outage_mwh",
            "Further energy lost when an existing unit goes out, once those after it are out.",
            "MWh",
            ge=0,
            nullable=True,
        ),
        number(
            "below_limit_mwh",
            "The part of an existing unit's energy that a better efficiency raises: all but that "
            "of days with the generators at their limit.",
            "MWh",
            ge=0,
            nullable=True,
        ),
    ),
)

SIMULATED_WATER_YEARS = Table(
    "simulated_water_years",
    "Energy of each complete water year: of the existing plant where increase_pct is 0, and gained "
    "by the whole increment otherwise.",
    key=(HYDROLOGY, PLANT_ID, integer("water_year", "The year to 30 September."), INCREASE_PCT),
    values=(ENERGY_MWH,),
)

SIMULATED_SIZES = Table(
    "simulated_sizes",
    "Mean energy gained in each calendar month by a fine range of capacity additions, up to 200%.",
    key=(HYDROLOGY, PLANT_ID, INCREASE_PCT, MONTH),
    values=(ENERGY_MWH,),
)

SIMULATED_STEPS = Table(
    "simulated_steps",
    "A few fixed sizes of simulated_sizes: few enough for fleet-wide stages to hold at once.",
    key=SIMULATED_SIZES.key,
    values=SIMULATED_SIZES.values,
    published=False,
)

DAYS = integer("days", "Days that have a flow. Energy and spill are of those days only.", ge=1)
ON_PEAK_MWH = number("on_peak_mwh", "The part of simulated energy in on-peak hours.", "MWh", ge=0)
OFF_PEAK_MWH = number("off_peak_mwh", "The rest of simulated energy.", "MWh", ge=0)
CALIBRATED = flag("calibrated", "Whether the plant is as fitted to its recorded generation.")
RECORDED_MWH = number("recorded_mwh", "Net generation as recorded.", "MWh", nullable=True)
_HISTORY = (
    DAYS,
    number("simulated_mwh", "Energy of the plant as catalogued.", "MWh", ge=0),
    number(
        "calibrated_mwh",
        "Energy of the plant as calibrated; simulated_mwh where it could not be.",
        "MWh",
        ge=0,
    ),
    RECORDED_MWH,
    ON_PEAK_MWH,
    OFF_PEAK_MWH,
    number("spill_af", "Water open to the units that they did not take.", "acre-ft", ge=0),
)

SIMULATED_PLANTS = Table(
    "simulated_plants",
    "What each simulation rests on, and the existing plant's means.",
    key=(HYDROLOGY, PLANT_ID),
    values=(
        integer("first_year", "The first calendar year simulated."),
        integer("last_year", "The last calendar year simulated."),
        number("years", "Length of the flows simulated, gaps excluded.", "years", ge=0),
        CALIBRATED,
        text(
            "head_source",
            "Where the head comes from on most days. The curves turn storage into pool elevation; "
            "rated_head flags a record that gives no head at all.",
            values=HEAD_SOURCES,
        ),
        number("head_source_pct", "Share of days whose head comes from there.", "%", ge=0, le=100),
        text(
            "tailwater_source",
            "Where the tailwater comes from. It is inferred, from the usual pool and the rated "
            "head, where the plant has none or its own is on another datum than the pool.",
            values=TAILWATER_SOURCES,
        ),
        number("mean_net_head_ft", "Mean head at the turbines.", "ft", ge=0),
        number("mean_hydraulic_capacity_cfs", "Mean flow that the units can take.", "cfs", ge=0),
        number("mean_release_cfs", "Mean release by every path.", "cfs", ge=0),
        number("mean_annual_mwh", "Mean annual energy of the existing units.", "MWh", ge=0),
        number("mean_annual_spill_af", "Mean annual water that they let go by.", "acre-ft", ge=0),
    ),
)

SIMULATED_UNIT_YEARS = Table(
    "simulated_unit_years",
    "Energy of each logical unit in each calendar year of a hydrology, at today's capacity.",
    key=(HYDROLOGY, PLANT_ID, YEAR, UNIT),
    values=(UNIT_KIND, INCREASE_PCT, DAYS, ENERGY_MWH, ON_PEAK_MWH, OFF_PEAK_MWH),
)

FLOW_DURATION = Table(
    "flow_duration",
    "Flow through each logical unit against how often the release is exceeded. Each point is the "
    "mean of the days within 2.5% of its exceedance.",
    key=(
        HYDROLOGY,
        PLANT_ID,
        number("exceedance_pct", "Share of days with a greater release.", "%", ge=0, le=100),
        UNIT,
    ),
    values=(
        UNIT_KIND,
        INCREASE_PCT,
        number("release_cfs", "The plant's release by every path.", "cfs", ge=0),
        number("unit_flow_cfs", "Flow through the logical unit.", "cfs", ge=0),
    ),
)

ANNUAL_ENERGY = Table(
    "annual_energy",
    "Simulated and recorded energy in each calendar year of the whole record, with the plant as "
    "it stood.",
    key=(PLANT_ID, YEAR),
    values=(
        *_HISTORY,
        number(
            "expected_mwh", "calibrated_mwh, less what outages and wear usually take.", "MWh", ge=0
        ),
        number(
            "p10_mwh",
            "With this year's water, generation is below this one time in ten.",
            "MWh",
            ge=0,
        ),
        number("p90_mwh", "It is above this one time in ten.", "MWh", ge=0),
        flag("complete", "Whether every day of the year has a flow."),
        number("capacity_kw", "Modelled capacity as it stood in the year.", "kW", ge=0),
        flag(
            "in_service", "False before the plant was built: the energy is what it could have made."
        ),
        CALIBRATED,
    ),
)

MONTHLY_ENERGY = Table(
    "monthly_energy",
    "Simulated and recorded energy in each month of the record, with the plant as it stood.",
    key=(PLANT_ID, YEAR, MONTH),
    values=(
        *_HISTORY,
        text(
            "monthly_split",
            "Whether recorded_mwh was reported for the month or is a share of the year's total.",
            values=("reported", "imputed"),
            nullable=True,
        ),
    ),
)

SIMULATED_VS_RECORDED = View(
    "simulated_vs_recorded",
    "Mean annual energy of each plant over the complete years that have recorded generation. "
    "Pump-generating plants are left out. Calibration has seen these years: see accuracy_summary.",
    """
    SELECT plant_id, name, fleet, count(*) AS years_compared,
        avg(recorded_mwh) AS recorded_mwh,
        avg(simulated_mwh) AS simulated_mwh,
        avg(calibrated_mwh) AS calibrated_mwh,
        100 * (sum(simulated_mwh) / sum(recorded_mwh) - 1) AS simulated_error_pct,
        100 * (sum(calibrated_mwh) / sum(recorded_mwh) - 1) AS calibrated_error_pct
    FROM annual_energy JOIN plants USING (plant_id)
    WHERE complete AND in_service AND recorded_mwh IS NOT NULL AND NOT pump_generating
    GROUP BY plant_id, name, fleet
    HAVING sum(annual_energy.recorded_mwh) > 0
    ORDER BY plant_id
    """,
    {
        "years_compared": "Complete years with both a flow record and recorded generation.",
        "simulated_error_pct": "Simulated less recorded, as a share of recorded. [%]",
        "calibrated_error_pct": "Calibrated less recorded, as a share of recorded. [%]",
    },
)

SIMULATION_ACCURACY = View(
    "simulation_accuracy",
    "Plants by the difference between uncalibrated and recorded generation, as in Table 3-1 of the "
    "2010 study.",
    """
    WITH counted AS (
        SELECT step, count(plant_id) AS plant_count
        FROM range(7) AS steps(step)
        LEFT JOIN simulated_vs_recorded ON least(floor(abs(simulated_error_pct) / 5), 6) = step
        GROUP BY step
    )
    SELECT
        CASE WHEN step < 6 THEN format('{}-{}%', 5 * step, 5 * step + 5) ELSE 'over 30%' END
            AS difference,
        plant_count,
        100 * plant_count / nullif(sum(plant_count) OVER (), 0) AS share_pct,
        100 * sum(plant_count) OVER (ORDER BY step) / nullif(sum(plant_count) OVER (), 0)
            AS cumulative_pct
    FROM counted
    ORDER BY step
    """,
    {
        "difference": "The band of difference, of either sign.",
        "plant_count": "Plants in the band.",
        "share_pct": "Their share of the plants compared. [%]",
        "cumulative_pct": "The share in this band or a closer one. [%]",
    },
)
