"""The units that the name of a field can end in, and the same field named in another unit."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

from tailrace.units import KW_PER_MW, M3_PER_AF, M3_PER_FT3, M_PER_FT

_M, _M3S, _M3 = 1 / M_PER_FT, 1 / M3_PER_FT3, 1 / M3_PER_AF
#: By the ending that a field has, the others that it may be given, and what one of those is worth.
_ENDINGS = {
    "_ft": {"_m": _M},
    "_cfs": {"_m3s": _M3S, "_cms": _M3S, "_m3_per_s": _M3S, "_m3_s": _M3S, "_kcfs": 1e3},
    "_cfs_per_hour": {"_m3s_per_hour": _M3S, "_cms_per_hour": _M3S},
    "_af": {"_m3": _M3, "_hm3": 1e6 * _M3, "_mcm": 1e6 * _M3},
    "_kw": {"_mw": KW_PER_MW},
    "_mw": {"_kw": 1 / KW_PER_MW},
    "_mwh": {"_gwh": 1e3, "_kwh": 1e-3},
}
#: A curve has a unit for each coordinate, and none in its name.
_CURVES = {"tailwater_curve": (_M3S, _M), "curve": (_M3, _M)}


class Converted(float):
    """A number that remembers how it was written, so that an error can quote the file."""

    written: str

    @classmethod
    def of(cls, value: float, written: str) -> Self:
        # Rounding makes 16.1 MW the 16,100 kW that would have been typed.
        number = cls(f"{value:.12g}")
        number.written = written
        return number


@dataclass(frozen=True)
class Alias:
    """Another name for a field, in another unit."""

    name: str
    field: str
    #: One factor, or one for each coordinate of a curve.
    factors: tuple[float, ...]

    def convert(self, value: Any, coordinate: int = 0) -> Any:
        """Return a number, or a list or table of them, in the unit of the field."""
        if value is None:
            return None
        if isinstance(value, dict):
            return {key: self.convert(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.convert(item, place) for place, item in enumerate(value)]
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = None
        if number is None or isinstance(value, bool):
            raise ValueError(f"{self.name}: should be a number, not {value!r:.60}")
        factor = self.factors[coordinate % len(self.factors)]
        return Converted.of(number * factor, f"{self.name} = {number:g}")


def aliases(fields: Collection[str]) -> dict[str, Alias]:
    """Return the other names of `fields`, such as ``rated_head_m`` and ``cost_usd_per_mw``."""
    found = [Alias(f"{name}_metric", name, _CURVES[name]) for name in fields if name in _CURVES]
    for field in fields:
        for own, others in _ENDINGS.items():
            if (stem := field.removesuffix(own)) != field:
                power = -1 if stem.endswith("_per") else 1
                found += [Alias(stem + end, field, (size**power,)) for end, size in others.items()]
    return {alias.name: alias for alias in found if alias.name not in fields}
