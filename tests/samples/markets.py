"""Synthetic files in each market layout. Round numbers let results be worked out."""

import json

import numpy as np
import pandas as pd

from tests.samples.saving import write_book, write_csv

WEST_25 = {
    0: "",
    20: "Southwest",
    21: "California North",
    23: "Northwest Power Pool Area",
    24: "Rockies",
}
WEST_22 = {19: "Southwest", 20: "California", 21: "Northwest Power Pool Area", 22: "Rockies"}


def aeo_book(path, edition=2026, case=None, regions=WEST_25, gas=5.0, coal_twh=25.0, growth=0.0):
    """An outlook for 2025-2050 in dollars of 2026.

    Gas runs at 8 MMBtu/MWh ($48/MWh at $5) for 75 TWh, and coal at 10 ($24/MWh at $2).
    """
    years = list(range(2025, 2051))
    rows = [
        ["", "", "Report", f"Annual Energy Outlook {edition}"],
        ["", "", "Scenario", case or f"ref{edition}"],
    ]
    for number, name in regions.items():
        key = f"EPD{number:03d}"

        def series(row, value, key=key):
            return [f"{key}:{row}", "label", *np.broadcast_to(value, len(years)).tolist(), "--"]

        rows += [
            [key, "54. Electric Power Projections"],
            [],
            ["", f"{number} - Western Electricity Coordinating Council / {name}"],
            ["", "Electricity Supply and Demand", *years, years[-1]],
            series("la_Coal", coal_twh),
            series("la_NaturalGas", 75.0),
            series("ra_Coal", coal_twh / 100),
            series("ra_NaturalGas", 0.6),
            ["", "(2026 dollars per million Btu)"],
            series("sa_Coal", np.where(coal_twh, 2.0, 0.0)),
            series("sa_NaturalGas", gas * (1 + growth) ** np.arange(len(years))),
            ["", "(nominal dollars per million Btu)"],
            series("sb_NaturalGas", 99.0),
        ]
    return write_book(path, {"any name": rows})


def lambda_csv(path, year=2026, respondent=235, day=None):
    """A year of days with 16 hours at $36 and 8 at $18: ratios of 1.2 and 0.6."""
    day = day or (lambda date: [18] * 6 + [36] * 16 + [18] * 2)
    header = ["respondent_id", "report_yr", "lambda_date", "timezone"]
    rows = [
        [respondent, year, f"{date.month}/{date.day}/{year} 0:00:00", "MST", *day(date), 0]
        for date in pd.date_range(f"{year}-01-01", f"{year}-12-31")
    ]
    return write_csv(path, header + [f"hour{hour:02d}" for hour in range(1, 26)], *rows)


def cambium_csv(path, year=2035, state="WA", price=lambda t: 20 + t.hour, kg=lambda t: 100):
    """A year without February 29, in dollars of 2026. `timestamp` is Eastern."""
    hours = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
    hours = hours[hours.strftime("%m%d") != "0229"]
    return write_csv(
        path,
        ["Project", "Scenario", "Dollar_year", "Weather_year", "Start_day", "state", "tz", "t"],
        ["Cambium_2024", "MidCase", "2026$", 2012, "Sunday", state, "PT", year],
        ["Datetime", "Datetime", "kg/MWh", "kg/MWh", "$/MWh", "$/MWh"],
        ["timestamp,timestamp_local,lrmer_co2e_c,lrmer_co2e,energy_cost_busbar,total_cost_busbar"],
        *(
            [east, t, kg(t), 999, price(t), 999]
            for east, t in zip(hours + pd.Timedelta(hours=3), hours, strict=True)
        ),
    )


def api_reply(path, route, rows):
    reply = {"response": {"total": str(len(rows)), "data": rows}}
    path.write_text(json.dumps(reply | {"request": {"command": f"/v2/{route}/data/"}}))
    return path


def gas_reply(path, price, series="RNGWHHD", units="$/MMBTU", year=2026):
    rows = [
        {"period": f"{year}-{month:02d}", "series": series, "value": str(price), "units": units}
        for month in range(1, 13)
    ]
    return api_reply(path, "natural-gas/pri/sum", rows)


def egrid_book(path, year=2023, co2=600.0, unit="lb/MWh", minor_unit=None, minor=0.05):
    """A full workbook with NWPP and RMPA. Non-baseload rates are twice the total."""
    units = [unit, *[minor_unit or unit] * 2] * 2
    codes = ["SRCO2RTA", "SRCH4RTA", "SRN2ORTA", "SRNBCO2", "SRNBCH4", "SRNBN2O"]
    rates = [co2, minor, minor / 10, 2 * co2, 2 * minor, minor / 5]
    sheet = [
        ["eGRID subregion acronym", *(f"output emission rate ({u})" for u in units), "(kg/GJ)"],
        ["SUBRGN", *codes, "SRCO2RTA2"],
        ["NWPP", *rates, 1],
        ["RMPA", *rates, 1],
        ["PRMS", *rates[:3], "--", "N/A", "", 1],
    ]
    plants = [["SUBRGN", "PNAME"], ["NWPP", "A plant"]]
    return write_book(path, {f"PLNT{year % 100:02d}": plants, f"SRL{year % 100:02d}": sheet})


def summary_book(path, year=2022):
    gases = ["CO\u2082", "CH4", "N2O", "CO2e"]
    rows = [
        ["", f"1. Subregion Output Emission Rates (eGRID{year})"],
        ["", "eGRID subregion acronym", "name", "Total output", "", "", "", "Non-baseload output"],
        ["", "", "", "lb/MWh", "", "", "", "lb/MWh"],
        ["", "", "", *gases, *gases],
        ["", "NWPP", "Northwest", 500, 0.05, 0.005, 503, 1500, 0.15, 0.015, 1509],
        ["", "U.S.", "", 800, 0.08, 0.008, 805, 1400, 0.14, 0.014, 1408],
        ["", "", "", "Created:", f"{year + 2}-01-30"],
    ]
    return write_book(path, {"Contents": [["eGRID subregion"]], "Table 1": rows})
