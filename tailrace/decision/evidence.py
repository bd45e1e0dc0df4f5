"""What is known of a plant and its options, and the verdicts that it can bear."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
import pandas as pd

from tailrace.decision.assessment import INPUTS, Assessment
from tailrace.decision.inputs import Input
from tailrace.decision.options import Option
from tailrace.decision.sampling import percentiles
from tailrace.decision.site import Site
from tailrace.decision.valuing import value
from tailrace.decision.verdicts import MEASUREMENTS, Information, Verdict, judge, stake_usd
from tailrace.decision.work import Work
from tailrace.economics.ledger import Line
from tailrace.economics.quotes import quote_slip
from tailrace.economics.uprate_costs import ADDED_MW, RENEWED_MW
from tailrace.frames import columns_by
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import KW_PER_MW, Floats

#: Nothing is funded on an estimate for more than this times the largest real project.
_MOST_EXTRAPOLATION = 2
_ASK_FIRST: dict[Input, str] = {"runner_gain": "the units' history of runners and overhauls"}


@dataclass(frozen=True)
class Findings:
    """A plant's rows of the tables that say what is wrong with it, or unsure."""

    plant_checks: pd.DataFrame
    simulated_repairs: pd.DataFrame
    increment_ranges: pd.DataFrame

    @cached_property
    def blocked_by(self) -> str | None:
        checks = zip(self.plant_checks["severity"], self.plant_checks["message"], strict=True)
        return next((message for severity, message in checks if severity == "blocking"), None)

    def recoverable_mwh(self, hydrology: str) -> Floats:
        months, mwh = self._repairs.get((hydrology,), np.zeros((2, 0)))
        return np.bincount(months.astype(int) - 1, mwh, 12).astype(float)

    def measurements(self, hydrology: str) -> dict[Input, str]:
        return MEASUREMENTS | {"spill": self._of_spill.get(hydrology, MEASUREMENTS["spill"])}

    @cached_property
    def _repairs(self) -> dict[tuple[str, ...], Floats]:
        return columns_by(self.simulated_repairs, ["hydrology"], "month", "energy_mwh")

    @cached_property
    def _of_spill(self) -> dict[str, str]:
        rows = self.increment_ranges
        return dict(zip(rows["hydrology"].tolist(), rows["measurement"].tolist(), strict=True))


def why_barred(plant: Plant, work: Work, findings: Findings) -> str | None:
    """Say why an option is kept out of every portfolio, whatever its figures."""
    if plant.out_of_service and work.kind != "repair":
        return "The plant is out of service."
    if message := findings.blocked_by:
        return f"The plant failed a check. {message}"
    return work.quote and quote_slip(plant, work.kind, work.units, work.added_kw, work.quote.usd)


def judged(
    assessed: Assessment,
    learnt: tuple[Floats, Floats],
    barred: Sequence[str | None],
    settings: UncertaintySettings,
    findings: Findings,
) -> Iterator[Verdict]:
    scenario, mean_usd = assessed.site.calendar.scenario, assessed.npv_draws.mean(axis=1)
    measurements = findings.measurements(scenario.hydrology.name)
    without_history = measurements | _ASK_FIRST
    for row, (option, dated) in enumerate(zip(assessed.options, assessed.dates, strict=True)):
        if reason := barred[row]:
            yield Verdict("no", reason)
            continue
        learnable = {
            name: Information(learnt[0][row, place], learnt[1][row, place])
            for place, name in enumerate(INPUTS)
            if name in MEASUREMENTS and not _is_measured(option, name)
        }
        best = int(dated.mean_usd.argmax())
        later = best >= scenario.programme_years and dated.mean_usd[best] > 0
        lasting = cache(partial(_lasting, assessed.site, option))  # Few options need it.
        verdict = judge(
            mean_usd[row],
            assessed.ledger[row, 0, Line.CAPITAL] @ assessed.discount_levels[:, -1],
            learnable,
            settings,
            guessed=_guessed(assessed, row, lasting() if mean_usd[row] > 0 else None),
            wait_until=int(option.when.online_years[best]) if later else None,
            measurements=measurements if option.history_known else without_history,
        )
        if verdict.verdict != "no" and (variant := lasting()):
            alone = assessed.of_variant(row, variant)
            verdict = _less_failures(
                verdict, mean_usd[row], alone, learnable, settings.least_study_usd
            )
        yield verdict


def _is_measured(option: Option, name: Input) -> bool:
    """Whether the owner has already done what a study of this input would do."""
    done = {
        "capital": option.work.quote is not None,
        "runner_gain": option.gain_known,
        "failure": not option.unscored,
    }
    return done.get(name, False)


def _guessed(assessed: Assessment, row: int, lasting: Option | None) -> Input | None:
    """Name an input that it rests on, though no record of this plant or of like work gives it.

    `lasting` is the option's `_lasting` valuation, if it has one and pays.
    """
    site, option = assessed.site, assessed.options[row]
    work, scenario = option.work, site.calendar.scenario
    # The study counted all spill as there to be caught, whatever its cause or whoever else uses it.
    if site.energy.energy_basis == "published" and option.added_mwh and not scenario.follows_study:
        return "spill"
    if not work.quote and not _can_estimate(site.energy.plant, work, scenario):
        return "capital"
    if not (option.history_known or option.gain_known or scenario.follows_study):
        return "runner_gain"
    if lasting and assessed.mean_usd_of(row, lasting) <= 0:
        return "failure"
    return None


def _lasting(site: Site, option: Option) -> Option | None:
    """Value it without the failures that only our curves foretell; None if it counts none."""
    unproven = [each for each in option.unscored if not site.settings.has_own_hazard(each)]
    if not unproven or site.calendar.scenario.follows_study:
        return None
    return value(replace(site, settings=site.settings.never_failing(unproven)), option.work)


def _less_failures(
    verdict: Verdict,
    mean_usd: float,
    lasting: Assessment,
    learnable: Iterable[Input],
    least_study_usd: float,
) -> Verdict:
    """Add the option's NPV without those failures, and what they add to the stake of its study."""
    [draws_usd] = lasting.npv_draws
    if draws_usd.mean() < mean_usd:
        low_usd, _, high_usd = percentiles(draws_usd)
        verdict = verdict._replace(
            lasting_npv_mean_usd=draws_usd.mean(),
            lasting_npv_p10_usd=low_usd,
            lasting_npv_p90_usd=high_usd,
        )
    if verdict.information_usd is None:
        return verdict
    informed_usd = lasting.informed()[0, [*map(INPUTS.index, learnable)]]
    proven_usd = np.maximum(informed_usd, 0).mean(axis=1).max()
    if draws_usd.mean() <= 0 and proven_usd < least_study_usd:
        proven_usd = 0  # It would not repay the cheapest study.
    whole_usd = stake_usd(verdict.information_usd, mean_usd)
    return verdict._replace(failure_stake_usd=float(max(whole_usd - proven_usd, 0)))


def _can_estimate(plant: Plant, work: Work, scenario: Scenario) -> bool:
    """Whether the cost equations have their inputs, and real projects of about this size."""
    headless = "runner" in work.renewals and not (plant.rated_head_ft or plant.gross_head_ft)
    if headless or work.kind == "repair":
        return False
    if scenario.follows_study:
        return True
    if work.renewals:
        unit_kw = max(plant.logical_units[at].capacity_kw for at in work.units)
        return unit_kw / KW_PER_MW <= _MOST_EXTRAPOLATION * RENEWED_MW["runner"][1]
    return work.added_kw / KW_PER_MW <= _MOST_EXTRAPOLATION * ADDED_MW[1]
