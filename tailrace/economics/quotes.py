"""A check that a quote is in dollars, and not in thousands or millions of them."""

from collections.abc import Iterator, Sequence

from tailrace.economics.uprate_costs import USUAL_HEAD_FT, real_project_costs, renewal_costs
from tailrace.plants.plant import Plant
from tailrace.plants.units import Renewal
from tailrace.settings.refurbishment import PlantRefurbishment
from tailrace.units import KW_PER_MW

#: Real costs lie within three times the estimate either way, and a slip moves one by a thousand.
_SLIP_FACTOR = 100


def head_ft(plant: Plant) -> float:
    """Return the head at which a runner is priced: the plant's, or else a usual one."""
    return plant.rated_head_ft or plant.gross_head_ft or USUAL_HEAD_FT[plant.turbine_type]


def quote_slip(
    plant: Plant, kind: str, units: Sequence[int], added_kw: float, usd: float
) -> str | None:
    """Say what is wrong with a quote that is off by a unit's factor; None if it may be right.

    `units` are places in `Plant.logical_units`. Nothing is too cheap to be a repair.
    """
    renewals: list[Renewal] = [each for each in ("runner", "rewind") if each in kind]
    unit_mw = [plant.logical_units[at].capacity_kw / KW_PER_MW for at in units]
    if renewals:
        costs = [
            renewal_costs(r, mw, head_ft(plant), fitted=True) for r in renewals for mw in unit_mw
        ]
    else:
        costs = [real_project_costs(added_kw / KW_PER_MW or plant.capacity_kw / KW_PER_MW)]
    usual_usd = float(sum(each.construction_usd for each in costs))
    if usd > usual_usd * _SLIP_FACTOR:
        fix = "look for zeros too many"
    elif usd < usual_usd / _SLIP_FACTOR and (renewals or added_kw):
        fix = "write it in dollars, not in thousands or millions"
    else:
        return None
    about_usd = float(f"{usual_usd:.2g}")
    return f"The quote is ${usd:,.10g}, where such work costs about ${about_usd:,.0f}; {fix}."


def quote_slips(plant: Plant, known: PlantRefurbishment) -> Iterator[tuple[str, str]]:
    """Yield the kind of work and the message for each such quote under ``[refurbishment]``."""
    every = range(len(plant.logical_units))
    for kind, usd in (("runner", known.runner_cost_usd), ("rewind", known.rewind_cost_usd)):
        if usd and (slip := quote_slip(plant, kind, every, 0, usd)):
            yield kind, slip
