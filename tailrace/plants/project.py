"""One piece of work that an owner has in mind: the model behind ``inputs/projects/<id>.toml``."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tailrace.config import Description, Id, NonNegative, Positive, Year, suggest
from tailrace.errors import InputError
from tailrace.plants.plant import USUAL_DOLLAR_YEAR, Plant

ProjectKind = Literal[
    "new_unit",
    "uprate",
    "runner",
    "rewind",
    "runner_rewind",
    "transformer",
    "governor",
    "exciter",
    "breaker",
    "repair",
    "other",
]
#: Shares that are rounded to whole percents still add up.
_ROUNDING = 0.011


class Project(Description):
    """A new unit, an uprate, new parts, a repair or other work. What is left out is estimated."""

    #: Its `option` in the tables.
    id: Id = "project"
    name: str = ""
    #: Its id, EIA code or name.
    plant: Annotated[str, Field(coerce_numbers_to_str=True)]
    kind: ProjectKind
    #: The units worked on, by name or by their number in the plant's order, from 1.
    units: tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...] = ()
    #: Over all its units.
    added_kw: Annotated[float, Field(ge=0, le=1e8)] = 0.0
    #: At a pumped-storage plant: the pumps' draw, and what the upper reservoir holds.
    added_pump_kw: Annotated[float, Field(ge=0, le=1e8)] = 0.0
    added_storage_mwh: Annotated[float, Field(ge=0, le=1e7)] = 0.0
    #: More energy from the same water, at the units worked on.
    efficiency_gain_pct: Annotated[float, Field(ge=0, le=30)] | None = None
    #: How long each unit is out.
    outage_months: Annotated[int, Field(ge=0, le=60)] | None = None
    online_year: Year | None = None
    #: The work must be finished by this year, whatever it is worth.
    required_by: Year | None = None
    #: A new unit runs on what the plant spills, or on a release that must bypass its turbines.
    water: Literal["spill", "bypass"] = "spill"

    #: A quote for the whole work, with the owner's own costs.
    capital_usd: Annotated[Positive, Field(le=1e11)] | None = None
    #: The share of the capital that is spent in each year.
    spending: dict[Year, NonNegative] = Field(default_factory=dict)
    om_usd_per_year: Annotated[NonNegative, Field(le=1e10)] | None = None
    #: Anything else that it earns or saves in each year of service.
    benefit_usd_per_year: Annotated[NonNegative, Field(le=1e10)] | None = None
    #: The year in whose dollars the amounts are.
    dollar_year: Annotated[Year, Field(ge=1950)] = USUAL_DOLLAR_YEAR

    @model_validator(mode="after")
    def _scope_fits_kind(self) -> Self:
        is_addition = self.kind in ("new_unit", "uprate")
        if is_addition and not (self.added_kw or self.adds_storage):
            raise ValueError(f"added_kw: is required where kind is {self.kind!r}")
        if self.adds_storage and not is_addition:
            raise ValueError('kind: must be "new_unit" or "uprate" to add pumps or storage')
        if self.adds_storage and not self.capital_usd:
            raise ValueError("capital_usd: is required, since no equation prices pumps or storage")
        if self.kind == "new_unit":
            for name in ("units", "efficiency_gain_pct"):
                if getattr(self, name):
                    raise ValueError(
                        f"{name}: is for work on existing units; leave it out of a new_unit"
                    )
        if self.water == "bypass" and (self.kind != "new_unit" or self.adds_storage):
            raise ValueError('water: "bypass" is for a new_unit')
        if self.added_kw and self.kind in (
            "transformer",
            "governor",
            "exciter",
            "breaker",
            "other",
        ):
            raise ValueError(
                f"added_kw: work of kind {self.kind!r} adds no capacity; make that an uprate"
            )
        if self.kind == "other" and not self.capital_usd:
            raise ValueError("capital_usd: is required, since no equation prices other work")
        if self.required_by and (self.online_year or 0) > self.required_by:
            raise ValueError(f"online_year: is after required_by ({self.required_by})")
        if self.kind == "repair":
            if not self.capital_usd:
                raise ValueError("capital_usd: is required, since no equation prices a repair")
            if self.added_kw:
                raise ValueError(
                    "added_kw: a repair brings back the rating that its units have in the plant "
                    "file; leave it out, or make the increase a project of its own"
                )
        return self

    @model_validator(mode="after")
    def _spending_adds_up(self) -> Self:
        if not self.spending:
            return self
        total = sum(self.spending.values())
        wholes = (1, 100, self.capital_usd or 1)
        if not any(math.isclose(total, whole, rel_tol=_ROUNDING) for whole in wholes):
            raise ValueError(
                f"spending: adds up to {total:,.10g}; give shares that add up to 1 or to 100, "
                "or dollars that add up to capital_usd"
            )
        if self.online_year is None:
            raise ValueError("online_year: is required with spending")
        if (last := max(self.spending)) > self.online_year:
            raise ValueError(
                f"spending: {last} is after online_year ({self.online_year}); "
                f"count what is paid later in {self.online_year}"
            )
        return self

    @property
    def adds_storage(self) -> bool:
        return bool(self.added_pump_kw or self.added_storage_mwh)

    @property
    def spending_shares(self) -> dict[int, float]:
        """The share of the capital by year, in order, however `spending` was written."""
        total = sum(self.spending.values())
        return {year: part / total for year, part in sorted(self.spending.items()) if part}

    def unit_indexes(self, plant: Plant) -> tuple[int, ...]:
        """Return the places in `plant.logical_units` of the units worked on.

        A name stands for all the units that share it. With none named, the work is on them all,
        unless it is of kind ``other``. A new transformer is for all the units that share it.
        """
        if self.kind == "new_unit" or (self.kind == "other" and not self.units):
            return ()
        names = [unit.name for unit in plant.units for _ in range(unit.count)]
        if not self.units:
            if self.kind == "repair" and len(names) > 1:
                raise InputError("units: say which are out of service, such as units = [1]")
            return tuple(range(len(names)))
        places = {at for unit in self.units for at in _places(unit, names, plant.id)}
        if self.kind == "transformer":
            shared = [unit.transformer for unit in plant.logical_units]
            named = {shared[at] for at in places if shared[at]}
            places |= {at for at, name in enumerate(shared) if name in named}
        return tuple(sorted(places))


def _places(unit: str, names: list[str], plant_id: str) -> list[int]:
    wanted = unit.strip().casefold()
    if wanted and (named := [at for at, name in enumerate(names) if name.casefold() == wanted]):
        return named
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return [int(wanted) - 1]
    fix = f"number them from 1 to {len(names)}"
    if any(names) and not wanted.isdecimal():
        fix += f", or name them: {suggest(unit, filter(None, names))}"
    raise InputError(f"units: {plant_id} has no unit {unit!r}; {fix}")
