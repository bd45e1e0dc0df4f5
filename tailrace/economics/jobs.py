"""A job: some components of some units, plus any capacity added. It is the owner's, or generic."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tailrace.economics.components import RENEWED_BY, RUNNER, Component
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project


class Amount(NamedTuple):
    """Dollars that the owner gives, with the year whose dollars they are."""

    usd: float
    dollar_year: int


@dataclass(frozen=True)
class Job:
    """What is done, and whatever the owner knows of it. What is None is estimated.

    Attributes
    ----------
    id, name
        Its `option` in the tables, and what pages call it.
    kind
        One of `components.KINDS`. It decides which components are renewed.
    units
        The existing units worked on, as places in `Plant.logical_units`.
    added_kw
        Over all those units or, if there are none, in a new unit.
    added_pump_kw, added_storage_mwh
        Pumps and upper reservoir added to a pumped-storage plant.
    gain_pct
        The rise in the units' efficiency.
    quote
        For the whole job.
    spending
        Shares of the capital by calendar year.
    online_year
        The year in which its first unit must be in service.
    required_by
        The year by which all of it must be in service, whatever it is worth.
    outage_months
        How long each unit is out.
    outage_share
        The share of that outage's loss that it bears, where the plan gives it a shared one.
    on_bypass
        Whether its new unit runs on a required release, and not on spill.
    yearly_om, yearly_benefit
        Operation and maintenance added, and whatever else the owner says that it earns.
    """

    id: str
    name: str
    kind: str
    units: tuple[int, ...] = ()
    added_kw: float = 0.0
    added_pump_kw: float = 0.0
    added_storage_mwh: float = 0.0
    gain_pct: float | None = None
    quote: Amount | None = None
    spending: tuple[tuple[int, float], ...] = ()
    online_year: int | None = None
    outage_months: float | None = None
    yearly_om: Amount | None = None
    is_project: bool = False
    required_by: int | None = None
    outage_share: float = field(default=1.0, compare=False)
    on_bypass: bool = False
    yearly_benefit: Amount | None = None

    @property
    def components(self) -> tuple[Component, ...]:
        return RENEWED_BY.get(self.kind, ())

    @property
    def adds_capacity(self) -> bool:
        return bool(self.added_kw or self.added_pump_kw or self.added_storage_mwh)

    @property
    def takes_spill(self) -> bool:
        return bool(self.added_kw) and not self.on_bypass

    @property
    def needs_energy(self) -> bool:
        """Whether it has no place in a plan unless the plant's energy is known."""
        return not (self.required_by or self.kind == "other")

    @property
    def claims(self) -> list[tuple[str, int]]:
        """The work that it does on each unit, which no other job can do as well."""
        kinds: list[str] = [component.kind for component in self.components]
        if self.kind == "repair":
            kinds = ["repair"]
        elif self.gain_pct and not kinds:
            kinds = [RUNNER.kind]  # Its gain in efficiency is the one that new runners would bring.
        return [(kind, place) for kind in kinds for place in self.units]


def project_job(project: Project, plant: Plant) -> Job:
    """Return an owner's project as a job at its plant."""

    def amount(usd: float | None) -> Amount | None:
        return None if usd is None else Amount(usd, project.dollar_year)

    return Job(
        project.id,
        project.name or project.id,
        project.kind,
        units=project.unit_indexes(plant),
        added_kw=project.added_kw,
        added_pump_kw=project.added_pump_kw,
        added_storage_mwh=project.added_storage_mwh,
        gain_pct=project.efficiency_gain_pct,
        quote=amount(project.capital_usd),
        spending=tuple(project.spending_shares.items()),
        online_year=project.online_year,
        outage_months=project.outage_months,
        yearly_om=amount(project.om_usd_per_year),
        is_project=True,
        required_by=project.required_by,
        on_bypass=project.water == "bypass",
        yearly_benefit=amount(project.benefit_usd_per_year),
    )
