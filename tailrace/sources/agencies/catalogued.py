"""What the bundled plants say their series are."""

from functools import cache

from tailrace.config import read_toml
from tailrace.data import bundled
from tailrace.plants.series import FlowVariable, Series


@cache
def catalogued_series() -> dict[tuple[str, str, str], FlowVariable]:
    """Return the variable of each service, station and code."""
    paths = sorted(bundled("plants").glob("*.toml"))
    every = (Series(**table) for path in paths for table in read_toml(path).get("series", ()))
    return {(s.service, s.station.upper(), s.code.upper()): s.variable for s in every}
