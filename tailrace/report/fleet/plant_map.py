"""The plants on axes of longitude and latitude, which need no map tiles."""

import math
from functools import cache
from pathlib import Path

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Block, Figure, Section, Text
from tailrace.report.paths import Place, page_path
from tailrace.report.rows import Data, Row, Rows, grouped, ordered, values
from tailrace.units import KW_PER_MW

_MARGIN_DEGREES = 2.5
_MOST_LABELS = 10
#: Labels keep this far apart, as shares of the map's width and height.
_LABEL_GAP = (0.25, 0.035)
#: With more plants than this, the dots are drawn smaller.
_CROWD = 200
#: Places that get maps of their own, as west, east, south and north in degrees.
_OUTLYING = {
    "Alaska": (-180, -129, 51, 72),
    "Hawaii": (-161, -154, 18, 23),
    "Puerto Rico": (-68, -65, 17, 19),
}
_STANDINGS = {
    "Nothing found": charts.GREY,
    "Worth a closer look": charts.ORANGE,
    "In the plan": charts.BLUE,
}


def map_section(scenario: Row, data: Data, place: Place) -> Section:
    plans, screened = grouped(data["plan"], "plant_id"), grouped(data["screen"], "plant_id")
    nothing, closer, funded = _STANDINGS
    located, missing = [], []
    for plant in ordered(data["plants"], "capacity_kw", descending=True):
        if None in (plant["latitude"], plant["longitude"]):
            missing.append(plant["name"])
            continue
        standing, npv_usd = nothing, None
        if plan := plans.get(plant["plant_id"]):
            standing, npv_usd = funded, sum(values(plan, "npv_mean_usd"))
        elif any(values(screened.get(plant["plant_id"], []), "closer_look")):
            standing = closer
        page = place.keep(page_path("plants", plant["plant_id"]))
        found = {"standing": standing, "npv_usd": npv_usd, "area": _area(plant), "page": page}
        located.append(plant | found)
    areas = sorted(grouped(located, "area").items())
    blocks: list[Block] = [_map(scenario, area, plants, data) for area, plants in areas]
    if missing:
        blocks.append(Text(f"Not drawn, for want of coordinates: {words.some(sorted(missing))}."))
    return Section("Where the plants are", blocks, "Map")


def _area(plant: Row) -> str:
    for name, (west, east, south, north) in _OUTLYING.items():
        if west <= plant["longitude"] <= east and south <= plant["latitude"] <= north:
            return name
    return ""


def _map(scenario: Row, area: str, plants: Rows, data: Data) -> Figure:
    (west, east), (south, north) = (
        (min(values(plants, key)) - _MARGIN_DEGREES, max(values(plants, key)) + _MARGIN_DEGREES)
        for key in ("longitude", "latitude")
    )
    shrink = 0.55 if len(data["plants"]) > _CROWD else 1.0
    plants = [plant | {"diameter_px": shrink * _diameter_px(plant)} for plant in plants]
    by_standing = grouped(plants, "standing")
    traces = [
        _borders(),
        *(_markers(by_standing[name], name) for name in _STANDINGS if name in by_standing),
    ]
    notable = [plant for plant in plants if plant["standing"] != next(iter(_STANDINGS))]
    labelled = _spaced(ordered(notable, "npv_usd", descending=True), east - west, north - south)
    # A degree of latitude is longer on the ground than one of longitude.
    stretch = 1 / max(math.cos(math.radians((north + south) / 2)), 0.2)
    frame = {"showgrid": False, "zeroline": False, "ticksuffix": "°", "constrain": "domain"}
    chart = charts.chart(
        traces,
        charts.axis("Longitude", range=[west, east], **frame),
        charts.axis("Latitude", range=[south, north], scaleanchor="x", scaleratio=stretch, **frame),
        340 if area else 620,
        annotations=[_label(plant) for plant in labelled],
    )
    note = "Larger dots are larger plants; select one for its page."
    basis = shared.scenario_basis(scenario, data["energy"])
    title = area or "Plants, by what was found there"
    return Figure(title, chart, "degrees", basis, note, half=bool(area))


@cache
def _borders() -> charts.Spec:
    text = Path(__file__).with_name("borders.txt").read_text(encoding="utf-8")
    points: list[tuple[float | None, ...]] = []
    for line in text.splitlines():
        if not line.startswith("#"):
            points += [*(tuple(map(float, pair.split(","))) for pair in line.split()), (None, None)]
    longitudes, latitudes = zip(*points, strict=True)
    borders = charts.line(longitudes, latitudes, "#c3cbd1", hoverinfo="skip")
    borders["line"]["width"] = 1
    return borders


def _diameter_px(plant: Row) -> float:
    return 7 + 2 * math.pow(plant["capacity_kw"] / KW_PER_MW, 0.25)


def _markers(plants: Rows, standing: str) -> charts.Spec:
    tips = [
        f"{plant['name']}, {words.thousands(plant['capacity_kw'])} MW"
        + ("" if plant["npv_usd"] is None else f"\nNPV in the plan: {words.usd(plant['npv_usd'])}")
        for plant in plants
    ]
    return charts.dots(
        _STANDINGS[standing],
        values(plants, "diameter_px"),
        name=standing,
        x=values(plants, "longitude"),
        y=values(plants, "latitude"),
        customdata=[plant["page"] for plant in plants],
        **charts.hover(tips),
    )


def _spaced(plants: Rows, width: float, height: float) -> Rows:
    """Take plants in order, passing over any whose label would run into one already taken."""
    taken: Rows = []
    for plant in plants:
        if len(taken) < _MOST_LABELS and all(
            abs(plant["longitude"] - other["longitude"]) > _LABEL_GAP[0] * width
            or abs(plant["latitude"] - other["latitude"]) > _LABEL_GAP[1] * height
            for other in taken
        ):
            taken.append(plant)
    return taken


def _label(plant: Row) -> charts.Spec:
    return {
        "x": plant["longitude"],
        "y": plant["latitude"],
        "text": plant["name"],
        "showarrow": False,
        "xanchor": "left",
        "xshift": plant["diameter_px"] / 2,
        "font": {"size": 11, "shadow": "auto"},
    }
