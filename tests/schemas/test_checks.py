"""The quick look at computed rows, against pandera."""

import datetime
import math

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assets.run import LakeRun
from schemas.checks import surely_valid, validate
from tailrace.stages import all_stages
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
ROWS = st.lists(st.tuples(*(st.sampled_from(ok) for _, ok, _ in COLUMNS)), min_size=1, max_size=5)


def as_arrow(rows):
    halves = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    schema = arrow_schema(TABLE)
    named = ([dict(zip(schema.names, row, strict=True)) for row in half] for half in halves)
    return pa.concat_tables(pa.Table.from_pylist(half, schema) for half in named)


def pandera_passes(table, rows):
    try:
        validate(table, rows)
    except SchemaError:
        return False
    return True


@settings(max_examples=80)
@given(ROWS, st.none() | st.sampled_from(FAULTS))
def test_it_never_vouches_for_what_pandera_refuses(rows, fault):
    if fault:
        at, value = fault
        rows[-1] = (*rows[-1][:at], value, *rows[-1][at + 1 :])
    if surely_valid(TABLE, as_arrow(rows)):
        assert pandera_passes(TABLE, as_arrow(rows))


@pytest.mark.parametrize(("at", "value"), FAULTS)
def test_each_fault_is_refused_in_computed_rows(at, value):
    row = [allowed[0] for _, allowed, _ in COLUMNS]
    assert surely_valid(TABLE, as_arrow([row]))
    row[at] = value
    with pytest.raises(SchemaError, match=DECLARED[at].name):
        validate(TABLE, as_arrow([row]), computed=True)


def test_pandera_itself_passes_every_table_of_a_run(synthetic_home):
    run = LakeRun(synthetic_home, all_stages())
    for table in (table for stage in run.stages for table in stage.writes):
        validate(table, run.lake.stored(table, run.parts(table)).arrow())
