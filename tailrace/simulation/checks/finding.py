"""What a check finds."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    check_name: str
    severity: Literal["warning", "blocking"]
    message: str


def finding(name: str, message: str, *, blocking: bool) -> Finding:
    return Finding(name, "blocking" if blocking else "warning", message)


def near(ratio: float, factor: float, within: float) -> bool:
    """Say whether `ratio` is `factor`, give or take `within` times."""
    return factor / within <= ratio <= factor * within
