"""Errors that are the user's to fix. They are shown as one message, without a traceback."""

import re
from pathlib import Path

_LONGEST_VALUE_SHOWN = 60


def printable(text: str) -> str:
    """Show as escapes the bytes of a file's name that are not in the system's encoding."""
    return re.sub("[\udc80-\udcff]", lambda byte: f"\\x{ord(byte[0]) - 0xDC00:02x}", text)


class TailraceError(Exception):
    """A problem whose message names its cause."""


class InputError(TailraceError):
    """A file, or a value in one, cannot be used.

    Parameters
    ----------
    problem
        What is wrong and, where there is one, the setting that resolves it.
    file, line, column, value
        Where it is wrong, as far as that is known.
    """

    def __init__(
        self,
        problem: str,
        *,
        file: Path | str | None = None,
        line: int | None = None,
        column: str | None = None,
        value: object = None,
    ) -> None:
        self.problem, self.line = problem, line
        place = [str(file)] if file is not None else []
        if line is not None:
            place.append(f"line {line}")
        if column is not None:
            place.append(f"column {column!r}")
        if value is not None:
            place.append(f"value {str(value)[:_LONGEST_VALUE_SHOWN]!r}")
        super().__init__(printable(f"{', '.join(place)}: {problem}" if place else problem))
