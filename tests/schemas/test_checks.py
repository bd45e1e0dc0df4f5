"""The pandera schemas."""

import datetime
import math

import pyarrow as pa
import pytest

from schemas.checks import schema_errors, validate
from tailrace.tables import all_tables
from tailrace.tables.arrow import SchemaError, arrow_schema
from tailrace.tables.declare import Table, date, flag, integer, number, text

DAY = datetime.date(2020, 1, 1)
#: Each column with the values that it allows, and those that it does not.
COLUMNS = [
    (text("kind", "", values=("a", "b")), ["a", "b"], ["c", "", None]),
    (number("budget", "", nullable=True), [0.0, -0.0, 1e308, None], [math.inf, -math.inf]),
    (date("day", ""), [DAY, DAY.replace(day=2)], [None]),
    (number("share", "", ge=0, le=1), [0.0, 0.5, 1.0], [-1e-300, 1 + 1e-15, math.nan, None]),
    (integer("count", "", ge=1, nullable=True), [1, 2**62, None], [0, -1]),
    (flag("chosen", ""), [True, False], [None]),
]
DECLARED = [column for column, _, _ in COLUMNS]
TABLE = Table("toy", "", key=tuple(DECLARED[:3]), values=tuple(DECLARED[3:]))
FAULTS = [(at, value) for at, (_, _, refused) in enumerate(COLUMNS) for value in refused]
GOOD = [allowed[0] for _, allowed, _ in COLUMNS]


def as_arrow(*rows):
    schema = arrow_schema(TABLE)
    return pa.Table.from_pylist([dict(zip(schema.names, row, strict=True)) for row in rows], schema)


def changed(at, value):
    return [*GOOD[:at], value, *GOOD[at + 1 :]]


def test_each_allowed_value_passes():
    for at, (_, allowed, _) in enumerate(COLUMNS):
        for value in allowed:
            assert schema_errors(TABLE, {"part": as_arrow(changed(at, value))}) == {}


@pytest.mark.parametrize(("at", "value"), FAULTS)
def test_each_fault_is_refused(at, value):
    with pytest.raises(SchemaError, match=f": {DECLARED[at].name} is"):
        validate(TABLE, as_arrow(changed(at, value)))


def test_each_bad_part_gets_its_own_error_with_the_key_of_its_row():
    parts = {
        "good": as_arrow(changed(1, None), changed(0, "b")),
        "repeat": as_arrow(changed(1, 7.0), changed(1, None)),
        "range": as_arrow(changed(3, 2.0)),
    }
    assert {name: str(error) for name, error in schema_errors(TABLE, parts).items()} == {
        "repeat": "table toy: at kind a, budget nan, day 2020-01-01: another row has the same key",
        "range": "table toy: at kind a, budget 0.0, day 2020-01-01: share is 2.0, which fails "
        "in_range(0, 1)",
    }


def test_no_key_can_be_wholly_null():
    # Pandera gives no failure case for a repeated key that has no value to show.
    assert [t.name for t in all_tables().values() if all(c.nullable for c in t.key)] == []
