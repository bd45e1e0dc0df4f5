"""The California Data Exchange Center, CDEC: a row for each station, sensor and time."""

from pathlib import Path
from typing import Any

from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import Channel, Contents, Wanted, reply_grid, split_by
from tailrace.sources.http import Client, unexpected
from tailrace.sources.tabular import Grid, TextTable, dig, find_table, table_of

_SENSORS: dict[str, tuple[str, FlowVariable | None]] = {
    "6": ("reservoir elevation", "pool_elevation_ft"),
    "8": ("full natural flow", None),
    "15": ("storage", "storage_af"),
    "20": ("river flow", "total_outflow_cfs"),
    "23": ("reservoir outflow", "total_outflow_cfs"),
    "25": ("water temperature", None),
    "41": ("mean daily river flow", "total_outflow_cfs"),
    "48": ("discharge for power", "turbine_flow_cfs"),
    "71": ("spillway discharge", "spill_cfs"),
    "76": ("reservoir inflow", "inflow_cfs"),
}
_RIVER_SENSORS = ("20", "41")
#: The heading of each CSV column, and its name in JSON.
_FIELDS = {
    "station_id": "stationId",
    "sensor_number": "SENSOR_NUM",
    "duration": "durCode",
    "sensor_type": "sensorType",
    "units": "units",
    "date_time": "date",
    "value": "value",
}


def _contents(table: TextTable, layout: str) -> Contents:
    channels = []
    sensors = table.integers("sensor_number", low=0, high=999).astype(str)
    series = [
        (sensor, *part)
        for sensor in sensors.unique()
        for part in split_by(table.where(sensors == sensor), "station_id", "duration", "units")
    ]
    for sensor, (station, duration, unit), rows in series:
        kind = rows.text("sensor_type").iloc[0] if "sensor_type" in rows else "unknown"
        name, variable = _SENSORS.get(sensor, (kind, None))
        channels.append(
            Channel(
                station.upper(),
                sensor,
                f"{name}, sensor {sensor} {duration.upper()}",
                unit or None,
                variable,
                rows,
                "date_time",
                "value",
                open_role=sensor in _RIVER_SENSORS,
                step="month" if duration.upper() == "M" else None,
            )
        )
    return Contents(layout, ("cdec",), channels)


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if dig(document, 0, "stationId") is None or dig(document, 0, "SENSOR_NUM") is None:
        return None
    rows = ({name: dig(row, key) for name, key in _FIELDS.items()} for row in document)
    return _contents(table_of(path, rows, options), "CDEC JSON")


def from_grid(grid: Grid) -> Contents | None:
    needed = ("station_id", "sensor_number", "date_time", "value")
    table = find_table(grid, needed, optional=("duration", "sensor_type", "units"))
    return None if table is None else _contents(table, "CDEC CSV")


def download(client: Client, wanted: Wanted) -> list[Channel]:
    station, sensor = wanted.series.station.upper(), wanted.series.code
    query = {
        "Stations": station,
        "SensorNums": sensor,
        "dur_code": "D",
        "Start": wanted.start,
        "End": wanted.end,
    }
    body = client.get(wanted.settings.cdec_servlet, query)
    if contents := from_grid(reply_grid(body)):
        return [c for c in contents.channels if (c.station, c.code) == (station, sensor)]
    raise unexpected(body, "a table of CDEC's")
