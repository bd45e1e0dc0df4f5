"""The California Data Exchange Center, CDEC: a row for each station, sensor and time."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import About, Channel, Contents, Wanted, reply_grid
from tailrace.sources.agencies.layout import RowLayout
from tailrace.sources.http import Client, unexpected
from tailrace.sources.steps import TimeStep
from tailrace.sources.tabular import TextTable, dig, table_of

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
#: The name of each column in JSON.
_FIELDS = {
    "station_id": "stationId",
    "sensor_number": "SENSOR_NUM",
    "duration": "durCode",
    "sensor_type": "sensorType",
    "units": "units",
    "time": "date",
    "value": "value",
}


def _sensor(rows: TextTable, station: str, _number: str, duration: str, unit: str) -> About:
    sensor = str(rows.integers("sensor_number", low=0, high=999).iloc[0])
    kind = rows.text("sensor_type").iloc[0] if "sensor_type" in rows else "unknown"
    name, variable = _SENSORS.get(sensor, (kind, None))
    label = f"{name}, sensor {sensor} {duration.upper()}"
    step: TimeStep | None = "month" if duration.upper() == "M" else None
    return About(
        station.upper(), sensor, label, unit or None, variable, sensor in _RIVER_SENSORS, step
    )


CSV = RowLayout(
    "CDEC CSV",
    needed={
        "station_id": ["station_id", "stationid"],
        "sensor_number": ["sensor_number", "sensor_num"],
        "time": ["date_time", "datetime", "actual_date"],
        "value": ["value"],
    },
    optional={"duration": ["dur_code"], "sensor_type": [], "units": []},
    keys=("station_id", "sensor_number", "duration", "units"),
    describe=_sensor,
    services=("cdec",),
)


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if dig(document, 0, "stationId") is None or dig(document, 0, "SENSOR_NUM") is None:
        return None
    rows = ({name: dig(row, key) for name, key in _FIELDS.items()} for row in document)
    return replace(CSV, name="CDEC JSON").contents(table_of(path, rows, options))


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
    if contents := CSV.read(reply_grid(body)):
        return [c for c in contents.channels if (c.station, c.code) == (station, sensor)]
    raise unexpected(body, "a table of CDEC's")
