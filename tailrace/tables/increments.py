"""Why each plant spills, what more capacity or a repair would catch of it, and how surely."""

from tailrace.simulation.increments import CAUSES
from tailrace.simulation.ranges import MEASUREMENTS
from tailrace.tables.columns import HYDROLOGY, INCREASE_PCT, MONTH, PLANT_ID
from tailrace.tables.declare import Table, integer, number, text

SPILL_CAUSES = Table(
    "spill_causes",
    "The water that passes each plant's units by in a mean year. What other plants on the same "
    "release use is left out; what the recorded outages lost is included.",
    key=(
        HYDROLOGY,
        PLANT_ID,
        text(
            "cause",
            "More than all the units could take, which is what an uprate catches; a required or "
            "seasonal release; units out of service; or none of these, as leakage is.",
            values=CAUSES,
        ),
    ),
    values=(number("spill_af", "Mean annual volume.", "acre-ft", ge=0),),
)

SIMULATED_REPAIRS = Table(
    "simulated_repairs",
    "What each plant would recover in a mean year with the availability of a well-kept one. Only "
    "calibrated hydrologies, and plants that fall short of that, have rows.",
    key=(HYDROLOGY, PLANT_ID, MONTH),
    values=(
        number("energy_mwh", "Energy recovered.", "MWh", ge=0),
        number("restored_kw", "Nameplate brought back into service, on average.", "kW", ge=0),
    ),
)

SIMULATED_DRAWS = Table(
    "simulated_draws",
    "Gains in a mean year of equally likely versions of each plant, in calibrated hydrologies.",
    key=(
        HYDROLOGY,
        PLANT_ID,
        text("kind", "The work. A repair adds no capacity.", values=("uprate", "repair")),
        INCREASE_PCT,
        integer("draw", "The version, which is the same for every kind and size.", ge=0),
    ),
    values=(number("energy_mwh", "Energy gained.", "MWh", ge=0),),
    published=False,
)

INCREMENT_RANGES = Table(
    "increment_ranges",
    "How well each plant's records fix the gain from its smallest increment, in calibrated "
    "hydrologies, and what would fix it better.",
    key=(HYDROLOGY, PLANT_ID),
    values=(
        INCREASE_PCT,
        number("gained_p10_mwh", "The mean year's gain is below this one time in ten.", "MWh"),
        number("gained_p90_mwh", "It is above this one time in ten.", "MWh"),
        text(
            "main_unknown",
            "What the range owes most to.",
            values=tuple(MEASUREMENTS),
        ),
        text("measurement", "What would narrow the range most."),
    ),
)
