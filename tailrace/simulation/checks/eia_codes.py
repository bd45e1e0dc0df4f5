"""Checks of the generation that a plant with several EIA codes has on record."""

from collections.abc import Iterator

import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.records.eia_codes import code_changes, code_spans
from tailrace.simulation.checks.finding import Finding, finding


def check_eia_codes(
    plant: Plant, raw: pd.DataFrame | None, incomplete: pd.DataFrame | None
) -> Iterator[Finding]:
    """Report a change of code, and periods left out, from the plant's rows of those tables."""
    if raw is not None and (changes := code_changes(spans := code_spans(raw))):
        told = ", and ".join(
            f"{new} follows {old} in {spans.loc[new, 'first'] // 12:.0f}" for old, new in changes
        )
        yield finding(
            "eia_code_changed",
            f"EIA code {told}, so they are joined as one record. If they are parts of the plant "
            "that run side by side, that understates it: give both codes' generation.",
            blocking=False,
        )
    if incomplete is not None:
        yield finding(
            "incomplete_generation",
            f"Generation is left out for {len(incomplete):,} months or years from "
            f"{incomplete['year'].min()} to {incomplete['year'].max()}, as each lacks one of the "
            f"plant's codes ({', '.join(map(str, plant.eia_codes))}). The table "
            "incomplete_generation lists them. Give the other codes' generation, or correct "
            "eia_codes.",
            blocking=False,
        )
