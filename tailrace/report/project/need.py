"""Why a project is proposed: the requirement, the state of the old parts, or what it adds."""

from collections.abc import Iterator

from tailrace.report import words
from tailrace.report.blocks import Section, Text
from tailrace.report.rows import Data, Row, Rows, grouped, values
from tailrace.report.words import usd

#: The condition scores of the parts that each project renews.
CONDITIONS_SQL = r"""
    WITH scores AS (
        SELECT plant_id, try_cast(value AS DOUBLE) AS score,
               try_cast(regexp_extract(field, '^units\[(\d+)\]', 1) AS INTEGER) AS unit,
               regexp_extract(field, '(\w+)_condition$', 1) AS part
        FROM plant_facts WHERE regexp_matches(field, '^units\[\d+\]\.\w+_condition$')
    )
    SELECT scenario, option, part, score
    FROM investment_options JOIN scores USING (plant_id) JOIN plant_units USING (plant_id, unit)
    WHERE is_project AND list_contains(string_split(unit_names, ', '), unit_name)
      AND contains(kind, CASE part WHEN 'turbine' THEN 'runner' WHEN 'generator' THEN 'rewind'
                                   ELSE part END)"""


def need_section(job: Row, data: Data) -> Section:
    return Section("The need", [Text(" ".join(_need(job, data)) or _unstated(job))])


def _need(job: Row, data: Data) -> Iterator[str]:
    if job["required_by"]:
        yield f"The work is required by {job['required_by']}, whatever it is worth."
    for parts in data["parts"]:
        yield from _old_parts(job, parts, data["conditions"])
    if job["kind"] == "repair" and job["pv_reliability_usd"] > 0:
        yield "It returns to service units that cannot run."
    gains = [f"adds {words.about(job['added_mw'])} MW"] * bool(job["added_mw"])
    if job["gained_mwh"] >= 1:
        gains.append(f"gains {words.about(job['gained_mwh'] / words.MWH_PER_GWH)} GWh a year")
    if gains:
        yield f"The work {words.listed(gains)}."


def _unstated(job: Row) -> str:
    if job["pv_other_usd"]:
        return "It is not required. Its case is the yearly benefit that you give for it."
    return "It is not required, renews no part whose failure is modelled, and gains no energy."


def _old_parts(job: Row, parts: Row, conditions: Rows) -> Iterator[str]:
    which = "runners" if job["kind"] == "runner_rewind" else "parts that it renews"
    known = "are" if parts["age_basis"] == "record" else "are estimated to be"
    yield f"The {which} {known} {words.whole(parts['age_years'])} years old."
    scores = [f"{part} {_scores(rows)}" for part, rows in grouped(conditions, "part").items()]
    if scores:
        yield f"Their condition, out of 10, is: {', '.join(scores)}."
    if not parts["is_scored"]:
        yield f"{'Not all have a' if scores else 'They have no'} condition score."
    if job["ten_year_failure_chance"] is not None:
        yield (
            "The chance that a unit has one fail within ten years is estimated at "
            f"{words.chance(job['ten_year_failure_chance'])}. A failure would keep it out for "
            f"{_months(parts['forced_outage_months'])}, against {_months(parts['outage_months'])} "
            f"for planned work, and the parts would then cost {usd(parts['failure_cost_usd'])}."
        )


def _scores(rows: Rows) -> str:
    low, high = min(values(rows, "score")), max(values(rows, "score"))
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def _months(months: float) -> str:
    return words.count(round(months), "month")
