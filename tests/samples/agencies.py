"""Made-up replies in each service's layout. `days` maps ISO dates to values, None for missing."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo


def usgs_page(days, site="09999999", parameter="00060", statistic="00003", following=None, **more):
    properties = {
        "monitoring_location_id": f"USGS-{site}",
        "parameter_code": parameter,
        "statistic_id": statistic,
        "unit_of_measure": "ft^3/s",
        "time_series_id": "abc",
        **more,
    }
    features = [
        {"properties": properties | {"time": day, "value": None if value is None else str(value)}}
        for day, value in reversed(days.items())
    ]
    links = [{"rel": "next", "href": following}] if following else []
    return {"type": "FeatureCollection", "features": features, "links": links}


def usgs_rdb(days, site="09999999", column="11_00060_00003"):
    rows = "".join(f"USGS\t{site}\t{day}\t{value or ''}\tA\n" for day, value in days.items())
    header = f"agency_cd\tsite_no\tdatetime\t{column}\t{column}_cd\n5s\t15s\t20d\t14n\t10s\n"
    return f"# Data provided for site {site}\n#\n{header}{rows}"


def rise_item(name="Lake/Reservoir Release - Total", unit="cfs", step="daily"):
    about = {"parameterName": name, "parameterUnit": unit, "parameterTimestep": step}
    return {"data": {"attributes": about}}


def rise_page(days, item=77, total=None, page=1, following=None, **more):
    rows = [
        {"attributes": {"itemId": item, "dateTime": f"{day}T07:00:00+00:00", "result": v, **more}}
        for day, v in days.items()
    ]
    return {
        "links": {"next": following} if following else {},
        "meta": {"totalItems": total or len(rows), "itemsPerPage": 2, "currentPage": page},
        "data": rows,
    }


def rise_csv(days, name="Lake/Reservoir Release - Total", unit="cfs"):
    rows = "".join(
        f'"Example Dam","{name}","{"" if v is None else v}","{unit}","daily","{day} 07:00:00"\n'
        for day, v in days.items()
    )
    header = '"Location","Parameter","Result","Units","Timestep","Datetime (UTC)"'
    return f'"Location","State"\n"Example Dam","WY"\n\n"#SERIES DATA#"\n{header}\n{rows}'


def hydromet_csv(days, heading="exa_qd"):
    rows = "".join(f"{day},{'' if value is None else value}\n" for day, value in days.items())
    return f"DateTime,{heading}\n{rows}"


def hydromet_page(days, heading="EXA QD"):
    rows = "".join(
        f"{date.fromisoformat(day):%m/%d/%Y},{'NO RECORD' if value is None else value:>13}\n"
        for day, value in days.items()
    )
    return (
        "<HTML><HEAD><TITLE>Archive</TITLE></HEAD><BODY><PRE>\nProvisional, subject to change\n"
        f"BEGIN DATA\nDATE      ,{heading:>13}\n{rows}END DATA\n</PRE></BODY></HTML>\n"
    )


def hydrodata_csv(days, name="total release"):
    return hydromet_csv(days, name).replace("DateTime", "datetime")


def hdb_json(days, sdi="55", name="average total release", unit="cfs", step="DAY"):
    data = [
        {
            "t": "{0.month}/{0.day}/{0.year} 12:00:00 AM".format(date.fromisoformat(day)),
            "v": str(v or ""),
        }
        for day, v in days.items()
    ]
    about = {"SDI": sdi, "SiteName": "Example Lake", "DataTypeName": name, "DataTypeUnit": unit}
    return {"TimeStep": step, "DataSource": "Observed", "Series": [about | {"Data": data}]}


def cdec_csv(days, station="EXA", sensor=23, unit="CFS", duration="D", header=True):
    names = "STATION_ID,DURATION,SENSOR_NUMBER,SENSOR_TYPE,DATE TIME,OBS DATE,VALUE,DATA_FLAG,UNITS"
    rows = ""
    for day, value in days.items():
        time = day.replace("-", "") + " 0000"
        rows += f"{station},{duration},{sensor},X,{time},{time},{value or '---'}, ,{unit}\n"
    return f"{names}\n{rows}" if header else rows


def _day_ends(days):
    """Each day's value, stamped at the Pacific midnight that ends it."""
    for day, value in days.items():
        end = datetime.fromisoformat(day) + timedelta(days=1)
        yield end.replace(tzinfo=ZoneInfo("America/Los_Angeles")).astimezone(UTC), value


def dataquery_csv(days, name="EXA.Flow-Out.Ave.~1Day.1Day.CBT-REV", unit="kcfs"):
    """A reply in GMT, from values in cfs or feet. An hourly series holds each all day."""
    scale, hours = 1000 if unit == "kcfs" else 1, range(23, -1, -1) if "1Hour" in name else [0]
    rows = "".join(
        f"{end - timedelta(hours=h):%d-%b-%Y %H:%M},{'' if value is None else value / scale}\n"
        for end, value in _day_ends(days)
        for h in hours
    )
    return f"Date Time,{name} [{unit}]\n{rows}"


def cwms_json(days, name="EXA.Flow-Res Out.Ave.~1Day.1Day.Rev", unit="cfs", **more):
    values = [[int(end.timestamp() * 1000), value, 0] for end, value in _day_ends(days)]
    about = {"name": name, "office-id": "NWP", "units": unit, "time-zone": "US/Pacific"}
    return about | {"total": len(values), "values": values} | more
