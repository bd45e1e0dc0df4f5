"""What optimal unit dispatch gains over a baseline practice."""

from tailrace.tables.columns import HYDROLOGY, MONTH, PLANT_ID, SCENARIO
from tailrace.tables.declare import Column, Table, View, integer, number

_OWN_CURVES = integer(
    "units_with_own_curve", "Units with a curve of their own. The rest have a generic one.", ge=0
)


def _gains(per: str) -> tuple[Column, ...]:
    return (
        number(
            "baseline_mwh",
            "Energy when the fewest units that pass each day's flow share it equally.",
            f"MWh{per}",
            ge=0,
        ),
        number("gain_mwh", "More energy from the same water, at the optimum.", f"MWh{per}", ge=0),
        number(
            "gain_over_best_point_mwh",
            "What is left of that gain if operators already start units to stay near their best "
            "efficiency.",
            f"MWh{per}",
            ge=0,
        ),
        number(
            "water_saved_af",
            "Less turbine flow for the baseline's power: instead of gain_mwh, not as well.",
            f"acre-ft{per}",
            ge=0,
        ),
    )


DISPATCH_MONTHS = Table(
    "dispatch_months",
    "Mean gain from optimal unit dispatch at each simulated plant, by calendar month.",
    key=(HYDROLOGY, PLANT_ID, MONTH),
    values=(*_gains(""), _OWN_CURVES),
)

DISPATCH_GAINS = Table(
    "dispatch_gains",
    "Mean annual gain from optimal unit dispatch at each simulated plant, and its worth.",
    key=(SCENARIO, PLANT_ID),
    values=(
        *_gains("/yr"),
        number("gain_pct", "The gain as a share of the baseline.", "%", ge=0, nullable=True),
        number("gain_usd", "The gain at the scenario's levelized prices.", "nominal $/yr"),
        number("pv_gain_usd", "Its present value over the scenario's years, before costs.", "$"),
        number("tonnes_co2e", "Emissions that the gain displaces.", "t CO2e/yr", ge=0),
        _OWN_CURVES,
    ),
)

_CLAIM = "Reclamation's 2016 slides claim 1 to 3%."
_CLAIMED = {
    "claimed_low_mwh": f"1% of the baseline: {_CLAIM} [MWh/yr]",
    "claimed_high_mwh": f"3% of the baseline: {_CLAIM} [MWh/yr]",
}

DISPATCH_BY_PLANT = View(
    "dispatch_by_plant",
    "Each plant's gain from unit dispatch beside Reclamation's claim, the largest first.",
    """
    SELECT scenario, fleet, plant_id, name, unit_count, gains.* EXCLUDE (scenario, plant_id),
        0.01 * baseline_mwh AS claimed_low_mwh, 0.03 * baseline_mwh AS claimed_high_mwh
    FROM dispatch_gains AS gains JOIN plants USING (plant_id)
    ORDER BY scenario, fleet, gain_mwh DESC, plant_id
    """,
    _CLAIMED,
)

DISPATCH_BY_FLEET = View(
    "dispatch_by_fleet",
    "The gain from unit dispatch over each fleet's simulated plants, beside Reclamation's claim.",
    """
    SELECT scenario, fleet, count(*) AS simulated_plants,
        sum(baseline_mwh) AS baseline_mwh, sum(gain_mwh) AS gain_mwh,
        100 * sum(gain_mwh) / nullif(sum(baseline_mwh), 0) AS gain_pct,
        sum(gain_over_best_point_mwh) AS gain_over_best_point_mwh,
        sum(water_saved_af) AS water_saved_af, sum(gain_usd) AS gain_usd,
        sum(pv_gain_usd) AS pv_gain_usd, sum(tonnes_co2e) AS tonnes_co2e,
        sum(claimed_low_mwh) AS claimed_low_mwh, sum(claimed_high_mwh) AS claimed_high_mwh
    FROM dispatch_by_plant GROUP BY ALL ORDER BY ALL
    """,
    {"simulated_plants": "Plants with a usable record. The others are left out."},
)
