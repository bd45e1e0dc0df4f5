"""The variables of a plant's record, and where a data service holds each."""

from typing import Literal, Self

from pydantic import model_validator

from tailrace.config import Model

FlowVariable = Literal[
    "total_outflow_cfs",
    "turbine_flow_cfs",
    "inflow_cfs",
    "pool_elevation_ft",
    "tailwater_ft",
    "gross_head_ft",
    "storage_af",
    "spill_cfs",
]


class Series(Model):
    """Where ``--fetch`` finds one variable of the plant's record."""

    variable: FlowVariable
    service: Literal[
        "usgs",
        "rise",
        "hydromet_pn",
        "hydromet_gp",
        "hydrodata",
        "hdb",
        "cdec",
        "cwms",
        "dataquery",
    ]
    #: Gauge number, catalog item, station, site, series id or series name, as the service calls it.
    station: str
    #: Parameter, datatype, sensor, database or district office, where the service needs one.
    code: str = ""

    @model_validator(mode="after")
    def _has_office(self) -> Self:
        if self.service == "cwms" and not self.code:
            raise ValueError('code: a CWMS series needs its district office, such as "SWT"')
        return self
