"""The series that the Corps of Engineers keeps for the plants whose names are known."""

from tailrace.plants.series import FlowVariable, Series

#: Dataquery's code for each plant of the Columbia basin, by EIA code.
_COLUMBIA = {
    3075: "BON", 3895: "TDA", 3082: "JDA", 3084: "MCN", 3887: "PRD", 3888: "WAN", 6200: "RIS",
    3883: "RRH", 3886: "WEL", 3921: "CHJ", 6163: "GCL", 3925: "IHR", 3927: "LMN", 3926: "LGS",
    6175: "LWG", 840: "DWR", 851: "ALF", 6172: "LIB", 2203: "HGH", 3074: "BCL", 3076: "CGR",
    3077: "DET", 3078: "DEX", 6552: "FOS", 3080: "GPR", 3081: "HCR", 3083: "LOP", 6174: "LOS",
}  # fmt: skip
#: Portland District names its series otherwise, and has only daily releases at three dams.
_PORTLAND = ("BCL", "CGR", "DET", "DEX", "FOS", "GPR", "HCR", "LOP", "LOS")
_DAILY_ONLY = ("DET", "GPR", "LOP")
#: The district and the series of the plants whose names in CWMS are known, by EIA code.
_DISTRICT_SERIES: dict[int, tuple[str, dict[FlowVariable, str]]] = {
    6419: (
        "SWT",
        {
            "total_outflow_cfs": "EUFA.Flow-Res Out.Ave.~1Day.1Day.Rev-Regi-Flowgroup",
            "pool_elevation_ft": "EUFA.Elev.Inst.1Hour.0.Ccp-Rev",
        },
    ),
    198: (
        "SWL",
        {
            "total_outflow_cfs": "Bull_Shoals_Dam.Flow-Res Out.Ave.~1Day.1Day.Regi-Comp",
            "pool_elevation_ft": "Bull_Shoals_Dam-Headwater.Elev.Inst.1Hour.0.Decodes-rev",
        },
    ),
}


def dataquery_series(eia_code: int) -> tuple[Series, ...]:
    """Return the release and pool elevation of a plant that Dataquery covers."""
    if (dam := _COLUMBIA.get(eia_code)) is None:
        return ()
    version = "Best" if dam in _PORTLAND else "CBT-REV"
    step = "~1Day.1Day" if dam in _DAILY_ONLY else "1Hour.1Hour"
    pool = "Inst.~1Day.0.CBT-RAW" if dam == "BON" else f"Ave.~1Day.1Day.{version}"
    names: dict[FlowVariable, str] = {
        "total_outflow_cfs": f"{dam}.Flow-Out.Ave.{step}.{version}",
        "pool_elevation_ft": f"{dam}.Elev-Forebay.{pool}",
    }
    return tuple(Series(variable=v, service="dataquery", station=name) for v, name in names.items())


def cwms_series(eia_code: int) -> tuple[Series, ...]:
    """Return the series of a plant whose names in CWMS are known. They differ by district."""
    office, names = _DISTRICT_SERIES.get(eia_code, ("", {}))
    return tuple(
        Series(variable=v, service="cwms", station=n, code=office) for v, n in names.items()
    )
