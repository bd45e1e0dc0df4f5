"""The same three days of prices in each market's layout: of 23, 24 and 25 hours."""

from dataclasses import dataclass

import pandas as pd

DAYS = ("2024-03-10", "2024-07-15", "2024-11-03")
EAST, CENTRAL, WEST = "America/New_York", "America/Chicago", "America/Los_Angeles"
HOUR = pd.Timedelta(hours=1)
US, ISO = "%m/%d/%Y %H:%M:%S", "%Y-%m-%d %H:%M:%S"


@dataclass
class Hour:
    start: pd.Timestamp
    number: int
    price: float

    @property
    def end(self):
        return self.start + HOUR

    @property
    def ending(self):
        return self.start.hour + 1

    @property
    def again(self):
        return (self.start - HOUR).hour == self.start.hour

    def day(self, spelling="%m/%d/%Y"):
        return self.start.strftime(spelling)


def hours(zone):
    for at, day in enumerate(DAYS):
        ends = pd.date_range(day, periods=2, tz=zone)
        for number, start in enumerate(pd.date_range(*ends, freq="h", inclusive="left"), 1):
            yield Hour(start, number, 30 * at + 1.25 * number - 5)


def utc(moment, spelling=ISO):
    return moment.tz_convert("UTC").strftime(spelling)


def parts(hour, count):
    """Yield the start and the price of each of an hour's intervals, which average its price."""
    for n in range(count):
        yield n, hour.start + n * HOUR / count, hour.price + n - (count - 1) / 2


def _nyiso_five_minutes(h):
    for _, start, price in parts(h, 12):
        yield [(start + HOUR / 12).strftime(US), "WEST", 61752, price, 0.5]


def _pjm(h):
    stamps = [utc(h.start, "%m/%d/%Y %I:%M:%S %p"), h.day("%m/%d/%Y %I:%M:%S %p")]
    yield [*stamps, 1, "COMED", 7.5, 99.5, "False", 1]
    yield [*stamps, 1, "COMED", 7.5, h.price, "True", 2]


#: Zone, the price region that follows, the header, and the rows of an hour.
LAYOUTS = {
    "caiso": (
        WEST,
        "california_south",
        "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,NODE,MARKET_RUN_ID,LMP_TYPE,MW",
        lambda h: (
            [utc(h.start, "%FT%T-00:00"), h.day("%F"), h.number, "TH_SP15_GEN-APND", "DAM", *part]
            for part in (("LMP", h.price), ("MCE", 7.5))
        ),
    ),
    "caiso cut": (
        WEST,
        "california",
        "OPR_DT,OPR_HR,NODE,MW",
        lambda h: [[h.day("%F"), h.number, "MEADS_2_N101", h.price]],
    ),
    "pjm": (
        EAST,
        "pjm_comed",
        "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,"
        "system_energy_price_da,total_lmp_da,row_is_current,version_nbr",
        _pjm,
    ),
    "pjm local": (
        EAST,
        "pjm_west",
        "datetime_beginning_ept,pnode_name,total_lmp_rt,system_energy_price_rt",
        lambda h: [[h.day(ISO), "WESTERN HUB", h.price, 7.5]],
    ),
    "nyiso report": (
        EAST,
        "new_york_city",
        "Eastern Date Hour,Eastern Date Hour Time Zone,Zone Name,DAM Zonal LBMP,"
        "DAM Zonal Price Version",
        lambda h: (
            [h.day("%m/%d/%y %H:%M"), h.day("%Z"), "N.Y.C.", *version]
            for version in ((99.5, 1), (h.price, 2))
        ),
    ),
    "nyiso daily": (
        EAST,
        "upstate_new_york",
        "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
        lambda h: [[h.day("%m/%d/%Y %H:%M"), "WEST", 61752, h.price, 0.5]],
    ),
    "nyiso five minutes": (
        EAST,
        "upstate_new_york",
        "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
        _nyiso_five_minutes,
    ),
    "spp": (
        CENTRAL,
        "spp_north",
        "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MEC",
        lambda h: [[h.end.strftime(US), utc(h.end, US), "SPPNORTH_HUB", "N_H", h.price, 7.5]],
    ),
    "spp local": (
        CENTRAL,
        "spp_south",
        "Interval,Settlement Location,LMP",
        lambda h: [[h.end.strftime(US), "SPPSOUTH_HUB", h.price]],
    ),
    "ercot": (
        CENTRAL,
        "texas",
        "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
        lambda h: [[h.day(), f"{h.ending:02d}:00", "HB_NORTH", h.price, "NY"[h.again]]],
    ),
    "ercot real time": (
        CENTRAL,
        "texas",
        "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Settlement Point Name,"
        "Settlement Point Type,Settlement Point Price",
        lambda h: (
            [h.day(), h.ending, n + 1, "NY"[h.again], "HB_WEST", "HU", price]
            for n, _, price in parts(h, 4)
        ),
    ),
    "ercot table": (
        CENTRAL,
        "texas",
        "Oper Day,Hour Ending,HB_NORTH",
        lambda h: [[h.day(), f"{h.ending}{' *' * h.again}", h.price]],
    ),
    "miso five minutes": (
        "Etc/GMT+5",
        "midcontinent_west",
        "MKTHOUR_EST,PNODENAME,LMP,CON_LMP,LOSS_LMP",
        lambda h: ([t.strftime(US), "MINN.HUB", price, 1, 2] for _, t, price in parts(h, 12)),
    ),
    "iso-ne": (
        EAST,
        "new_england",
        "H,Date,Hour Ending,Location ID,Location Name,Locational Marginal Price,Energy Component",
        lambda h: [
            ["D", h.day(), f"{h.ending:02d}{'X' * h.again}", 4001, ".Z.MAINE", h.price, 7.5]
        ],
    ),
    "eia": (
        EAST,
        "pjm_dominion",
        "UTC Timestamp (Interval Ending),Local Timestamp Eastern Time (Interval Beginning),"
        "Local Timestamp Eastern Time (Interval Ending),Local Date,Hour Number,Dominion Energy LMP,"
        "Dominion Energy (Energy)",
        lambda h: [
            [utc(h.end), h.day(ISO), h.end.strftime(ISO), h.day("%F"), h.number, h.price, 7.5]
        ],
    ),
    "gridstatus": (
        WEST,
        "california_north",
        ",Time,Interval Start,Interval End,Market,Location,Location Type,LMP,Energy,Congestion",
        lambda h: [
            [h.number, h.start, h.start, h.end, "DAY_AHEAD_HOURLY", "TH_NP15", "Hub", h.price, 7, 1]
        ],
    ),
    "gridstatus in utc": (
        CENTRAL,
        "texas",
        "interval_start_utc,interval_end_utc,location,market,spp",
        lambda h: (
            [utc(t, "%FT%T+00:00"), utc(t + HOUR / 4), "HB_HOUSTON", "REAL_TIME_15_MIN", price]
            for _, t, price in parts(h, 4)
        ),
    ),
    "own, two clocks": (
        WEST,
        "united_states",
        "timestamp_utc,timestamp_local,price",
        lambda h: [[utc(h.start), h.day(ISO), h.price]],
    ),
    "own, hours counted": (
        WEST,
        "united_states",
        "Date,HE,Energy price,DA LMP",
        lambda h: [[h.day("%F"), h.number, 7.5, h.price]],
    ),
    "own, stamped at the end": (
        WEST,
        "united_states",
        "Period ending,Mid-C ($/MWh)",
        lambda h: [[h.end.isoformat(), h.price]],
    ),
}


def table(name):
    """Return a layout's header and rows."""
    zone, _, header, rows_of = LAYOUTS[name]
    return [header.split(","), *(row for hour in hours(zone) for row in rows_of(hour))]


def expected(name):
    """Return the date, hour, clock hour and price of every hour."""
    return [[h.day("%F"), h.number, h.start.hour, h.price] for h in hours(LAYOUTS[name][0])]
