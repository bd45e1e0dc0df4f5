"""Figures in an owner's job that look to be in the wrong unit."""

from collections.abc import Iterable, Iterator

from tailrace.economics.job_costs import quote_slip
from tailrace.economics.jobs import Job
from tailrace.plants.plant import Plant

#: The largest addition that is simulated, as a multiple of the plant.
_MOST_ADDED = 2
#: Megawatts written as kilowatts come to a small number, and to a tiny share of the plant.
_SMALL_KW, _TINY_SHARE = 300, 0.001
_USUAL_GAIN_PCT = (0.15, 12)


def project_checks(plant: Plant, jobs: Iterable[Job]) -> list[tuple[str, str, str]]:
    """Return the name, severity and message of each slip in the owner's jobs at a plant.

    None blocks the plant: a job with such a quote is not assessed, and the rest can be right.
    """
    return [
        (f"{name}:{job.id}", "warning", f"{job.name}: {message}")
        if job.is_project
        else (f"{job.id}_{name}", "warning", message)
        for job in jobs
        for name, message in _slips(job, plant)
        if job.is_project or name == "quote"
    ]


def _slips(job: Job, plant: Plant) -> Iterator[tuple[str, str]]:
    added_kw, share = job.added_kw, job.added_kw / plant.capacity_kw
    adds = f"It adds {added_kw:,.10g} kW to a plant of {plant.capacity_kw:,.0f} kW."
    if share > _MOST_ADDED:
        yield "size", f"{adds} Is that watts, or kilowatts written as added_mw?"
    elif 0 < added_kw < _SMALL_KW and share <= _TINY_SHARE:
        yield "size", f"{adds} For megawatts, write added_mw = {added_kw:g}."

    if slip := quote_slip(plant, job):
        yield "quote", slip

    gain, (low, high) = job.gain_pct, _USUAL_GAIN_PCT
    if gain and gain < low:
        yield (
            "gain",
            f"efficiency_gain_pct says {gain:g}%; for {100 * gain:g}%, write {100 * gain:g}.",
        )
    elif gain and gain > high:
        yield "gain", f"efficiency_gain_pct says {gain:g}%, where new runners gain 3% to 4%."
