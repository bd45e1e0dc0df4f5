"""A cost estimate, split by how each of its lines escalates."""

from typing import NamedTuple

from numpy.typing import ArrayLike


class Costs(NamedTuple):
    """An estimate in dollars of `dollar_year`. Its amounts have one shape, or are numbers."""

    construction_usd: ArrayLike
    mitigation_usd: ArrayLike
    om_usd_per_year: ArrayLike
    dollar_year: int
