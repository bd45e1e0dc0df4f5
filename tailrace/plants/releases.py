"""Plants that share one release: what each leaves the others."""

from collections.abc import Mapping, Sequence
from typing import Any

from tailrace.hydraulics.turbines import flow_for_power_cfs, full_load_efficiency
from tailrace.plants.plant import Plant


def with_shared_release(plant: Plant, neighbours: Mapping[str, Plant]) -> Plant:
    """Give `plant` the claims of the plants served before and after it, unless its file does."""
    earlier = [neighbours[i] for i in plant.shares_release_after if i in neighbours]
    later = [other for other in neighbours.values() if plant.id in other.shares_release_after]
    found: dict[str, Any] = {}
    if earlier:
        found["prior_claim_cfs"] = _claim_cfs(earlier)
    if later_cfs := sum(map(_rated_flow_cfs, later)):
        found["later_claim_cfs"] = _claim_cfs(later)
        found["later_head_ft"] = sum(_rated_flow_cfs(p) * _head_ft(p) for p in later) / later_cfs
    found = {name: value for name, value in found.items() if name not in plant.model_fields_set}
    sources = dict.fromkeys(found, "Estimated: from the ratings of the plants on the same release")
    return plant.model_copy(update=found | {"sources": plant.sources | sources})


def _claim_cfs(plants: Sequence[Plant]) -> tuple[float, ...]:
    return tuple(
        sum((_rated_flow_cfs(p) for p in plants if month not in p.shutdown_months), 0.0)
        for month in range(1, 13)
    )


def _head_ft(plant: Plant) -> float:
    """Return the rated head, or else the one at which the rated flow yields the capacity."""
    if plant.rated_head_ft or not plant.rated_flow_cfs:
        return plant.rated_head_ft or 0.0
    efficiency = full_load_efficiency(plant.turbine_type)
    return float(flow_for_power_cfs(plant.capacity_kw, 1.0, efficiency)) / plant.rated_flow_cfs


def _rated_flow_cfs(plant: Plant) -> float:
    if plant.rated_flow_cfs or not plant.rated_head_ft:
        return plant.rated_flow_cfs or 0.0
    efficiency = full_load_efficiency(plant.turbine_type)
    return float(flow_for_power_cfs(plant.capacity_kw, plant.rated_head_ft, efficiency))
