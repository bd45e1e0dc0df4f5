"""A site's record, reduced to the distinct states of flow and head that it passes through."""

import calendar
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.plants.plant import Plant
from tailrace.records.head import HEAD_SOURCES, daily_head
from tailrace.records.screening import screen_flows
from tailrace.settings.screening import ScreeningSettings
from tailrace.studies.fields import FieldError
from tailrace.studies.files import DataFile
from tailrace.studies.flow_files import read_flow_rows
from tailrace.studies.sizing.site import Site
from tailrace.units import DAYS_IN_MONTH, HOURS_PER_DAY, Floats


@dataclass(frozen=True)
class RecordFile:
    """A flow record beside the study, with the settings by which it is screened."""

    file: DataFile
    column: str | None
    screening: ScreeningSettings

    def daily_flows(self, site_id: str) -> pd.DataFrame:
        rows = read_flow_rows(self.file, self.column, f"sites.{site_id}.flows")
        return screen_flows(site_id, rows, self.screening)["daily_flows"]


@dataclass(frozen=True)
class Water:
    """One value for each distinct state, then one for each usable day of the record."""

    flow_cfs: Floats
    gross_head_ft: Floats
    #: What the conduit would lose if it carried all of `flow_cfs`.
    friction_ft: Floats
    form_ft: Floats
    #: Time spent in the state. Each calendar month has its own length, however gappy it is.
    hours_per_year: Floats
    dates: pd.DatetimeIndex
    state_of_day: NDArray[np.intp]


def site_water(site_id: str, site: Site, daily_flows: pd.DataFrame) -> Water:
    """Select the site's years from a screened record, and take out the reserved flow."""
    field, terms = f"sites.{site_id}.flows", site.flows
    if terms.years:
        daily_flows = daily_flows[daily_flows["date"].dt.year.between(*terms.years)]
    flow = daily_flows["total_outflow_cfs"].fillna(daily_flows["turbine_flow_cfs"]).to_numpy()
    if np.isnan(flow).all():
        # The gauge above a site that has no dam yet records an inflow.
        flow = daily_flows["inflow_cfs"].to_numpy()
    flow = flow * terms.scale
    usable = ~np.isnan(flow)
    flow, days = flow[usable], daily_flows[usable]
    dates = pd.DatetimeIndex(days["date"])
    month = dates.month.to_numpy() - 1
    days_by_month = np.bincount(month, minlength=12)
    if not days_by_month.all():
        missing = calendar.month_name[int(days_by_month.argmin()) + 1]
        window = f" within years = {list(terms.years)}" if terms.years else ""
        raise FieldError(
            f"{field}: the record has no day in {missing} "
            f"with a flow{window}; a year's energy needs every month"
        )

    head = np.full(len(flow), site.gross_head_ft)
    if terms.head_from_record:
        recorded = daily_head(_as_plant(site_id, site), days, flow, month)
        if (recorded.source == HEAD_SOURCES.index("constant")).all():
            raise FieldError(f"{field}.head_from_record: the record has no head or pool elevation")
        head = recorded.gross_ft
    free_cfs = np.maximum(flow - np.array(terms.reserved_cfs)[month], 0)
    # Complex numbers sort as pairs, and far faster than the rows of an array.
    states, state_of_day = np.unique(free_cfs + 1j * head, return_inverse=True)
    flow_cfs, head_ft = states.real.copy(), states.imag.copy()
    friction_ft, form_ft = site.conduit.losses_ft(flow_cfs)
    if site.conduit.shared and (choked := friction_ft + form_ft > head_ft).any():
        raise FieldError(
            f"sites.{site_id}.conduit.shared: the conduit cannot carry the record's "
            f"{flow_cfs[choked][0]:,.0f} cfs; if spare water goes another way, set it to false"
        )
    hours = np.bincount(state_of_day, (DAYS_IN_MONTH * HOURS_PER_DAY / days_by_month)[month])
    return Water(flow_cfs, head_ft, friction_ft, form_ft, hours.astype(float), dates, state_of_day)


def _as_plant(site_id: str, site: Site) -> Plant:
    """Describe the site as the fleet's head model wants it, which looks only at levels."""
    return Plant.model_construct(
        id=site_id,
        name=site_id,
        price_region="",
        egrid_subregion="",
        units=(),
        gross_head_ft=site.gross_head_ft,
        tailwater_ft=site.flows.tailwater_ft,
    )
