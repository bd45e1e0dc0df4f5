"""An archive that holds one table cut into a file for each day, month or year."""

import re
from collections.abc import Callable, Mapping

_DATE = re.compile(r"(?<!\d)(19|20)\d\d([-_]?(0[1-9]|1[0-2])([-_]?[0-3]\d)?)?(?!\d)")


def joined_periods(members: Mapping[str, Callable[[], bytes]]) -> bytes | None:
    """Join CSV files under one header; return None unless they are plainly one table's parts.

    They are if their names differ only in a date, and each starts with the same header.

    Parameters
    ----------
    members
        By name, a function that unpacks each.
    """
    stems = {_DATE.sub("", name).lower() for name in members}
    if len(stems) != 1 or not stems.pop().endswith(".csv"):
        return None
    headers, bodies = set(), []
    for name in sorted(members):
        header, _, body = members[name]().partition(b"\n")
        headers.add(header := header.strip())
        fields = re.split(rb"[,;\t]", header)
        # A title may be followed by the file's date, which its rows would then lose.
        if len(fields) < 2 or not all(fields[1:]) or b"\0" in header:
            return None
        if body.strip():
            if not re.search(rb"\d", body.partition(b"\n")[0]):
                return None
            bodies.append(body.rstrip(b"\r\n"))
    return b"\n".join([*headers, *bodies, b""]) if len(headers) == 1 else None
