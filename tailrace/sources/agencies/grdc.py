"""The Global Runoff Data Centre's station files: discharge in m3/s, under a header of comments."""

from dataclasses import replace

from tailrace.sources.agencies.channel import About, Contents
from tailrace.sources.steps import TimeStep
from tailrace.sources.tabular import Grid, find_table, find_unit


def from_grid(grid: Grid) -> Contents | None:
    if "yyyy_mm_dd" not in grid.keys or not any("grdc" in key for key in grid.keys):
        return None
    columns = {"yyyy_mm_dd": [], "value": ["original"]}
    if (table := find_table(grid, columns, optional=["calculated"])) is None:
        return None
    said = {
        key.strip("# ").lower(): text for key, _, text in (t.partition(":") for t in table.titles)
    }
    content = said.get("data set content", "discharge").strip().lower()
    if "discharge" not in content:
        return None
    if "calculated" in table:
        # Where the provider sent no monthly mean, GRDC works one out from the days.
        own = table.text("value")
        absent = own.str.fullmatch(r"-999([.,]0*)?|")
        table = table.with_text("value", own.mask(absent, table.text("calculated")))
    if not table.text("value").str.contains(",").any():
        options = grid.options.model_copy(update={"decimal_mark": "."})
        table = replace(table, grid=replace(grid, options=options))
    # The superscript in the unit is often lost to a code page.
    unit = find_unit(said.get("unit of measure", ""))
    name = unit.name if unit and unit.quantity == "flow" else "m3/s"
    step: TimeStep | None = "month" if "monthly" in content else None
    about = About("", "", content, name, "total_outflow_cfs", open_role=True, step=step)
    return Contents("GRDC station file", (), [about.at(table, "yyyy_mm_dd", "value")])
