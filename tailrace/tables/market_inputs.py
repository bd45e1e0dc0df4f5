"""What was read from the files in ``inputs/prices`` and ``inputs/emissions``."""

from tailrace.tables.columns import DOLLAR_YEAR, EGRID_SUBREGION, PRICE_REGION, SOURCE_FILE, YEAR
from tailrace.tables.declare import Table, date, flag, integer, number, text

_HOW_READ = (
    text("layout", "The layout that the file was recognised as."),
    integer("rows_read", "Number of values or rows read.", ge=0),
    text("notes", "How the file was read, and what was left out."),
)
_SERIES = text("series", "The hub, node, respondent or series, as the source names it.")
_PLACED = text("price_region", "The market region that it lies in, if known.", nullable=True)
_MARKET = text(
    "market",
    "A system lambda, a system operator's price, a trading hub's, Cambium's, or the user's own.",
    values=("lambda", "iso", "hub", "model", "own"),
)
_ONLY_SCENARIO = text(
    "only_scenario", "The one scenario that a user's price is for.", nullable=True
)
_DOLLAR_YEAR = integer("dollar_year", "The year of the dollars; null if nominal.", nullable=True)

LOCAL_HOUR = (
    date("date", "The day on the market's own clock."),
    integer("hour", "The hour of that day, which may have 23 or 25.", ge=1, le=25),
)
CLOCK_HOUR = integer("clock_hour", "What the local clock shows as the hour starts.", ge=0, le=23)
OFFSETS = (
    number("on_peak_tonnes_co2e_per_mwh", "Emissions displaced on peak.", "t CO2e/MWh"),
    number("off_peak_tonnes_co2e_per_mwh", "Emissions displaced off peak.", "t CO2e/MWh"),
)

PRICE_FILES = Table(
    "price_files",
    "How each file of prices or indexes was read.",
    (SOURCE_FILE,),
    (
        *_HOW_READ,
        text("doubt", "What looks wrong in its values, which are still used.", nullable=True),
    ),
)

EMISSION_FILES = Table(
    "emission_files", "How each file of emission rates was read.", (SOURCE_FILE,), _HOW_READ
)

AEO_PROJECTIONS = Table(
    "aeo_projections",
    "Regional projections of the Annual Energy Outlook for the electric power sector.",
    key=(
        SOURCE_FILE,
        integer("aeo_edition", "The year in the outlook's title."),
        text("aeo_case", "The case's id, such as ref2023."),
        PRICE_REGION,
        text(
            "quantity",
            "What is projected, with its unit. Prices are real; 0 means that none is burned.",
            values=(
                "gas_usd_per_mmbtu",
                "gas_quads",
                "gas_twh",
                "coal_usd_per_mmbtu",
                "coal_quads",
                "coal_twh",
                "generation_cents_per_kwh",
            ),
        ),
        YEAR,
    ),
    values=(number("value", "The projection, in the unit of quantity."), DOLLAR_YEAR.optional()),
)

MARKET_PRICES = Table(
    "market_prices",
    "Electricity prices by day, month or year. Hourly prices are sorted and averaged by day.",
    key=(SOURCE_FILE, _SERIES, date("date", "The first day of the period.")),
    values=(
        text("period", "How long the price applies.", values=("day", "month", "year")),
        _MARKET,
        _PLACED,
        _ONLY_SCENARIO,
        number("on_peak_usd_per_mwh", "On-peak price.", "$/MWh", nullable=True),
        number("off_peak_usd_per_mwh", "Off-peak price.", "$/MWh", nullable=True),
        number("all_hours_usd_per_mwh", "Mean price of all hours.", "$/MWh", nullable=True),
        _DOLLAR_YEAR,
    ),
)

HOURLY_PRICES = Table(
    "hourly_prices",
    "The latest three years of each series in each file of hourly prices.",
    key=(SOURCE_FILE, _SERIES, *LOCAL_HOUR),
    values=(
        CLOCK_HOUR,
        _MARKET,
        _PLACED,
        _ONLY_SCENARIO,
        number("usd_per_mwh", "Price of energy.", "$/MWh"),
        _DOLLAR_YEAR,
        number(
            "marginal_tonnes_co2e_per_mwh",
            "Cambium's long-run marginal emission rate.",
            "t CO2e/MWh",
            nullable=True,
        ),
    ),
)

FUEL_PRICES = Table(
    "fuel_prices",
    "Observed monthly prices of power plant fuel.",
    key=(SOURCE_FILE, _SERIES, date("date", "The first day of the month.")),
    values=(
        text("fuel", "The fuel.", values=("gas", "coal")),
        _PLACED,
        flag("delivered", "False for a spot price, which leaves out transport to the plant."),
        number("usd_per_mmbtu", "Price of the fuel.", "nominal $/MMBtu"),
    ),
)

COST_INDEXES = Table(
    "cost_indexes",
    "Readings of the GDP deflator and of users' cost indexes.",
    key=(
        SOURCE_FILE,
        text("index_kind", "What the index measures.", values=("general", "construction")),
        date("date", "The first day of the period."),
    ),
    values=(
        integer("months", "Length of the period.", "months", ge=1, le=12),
        number("value", "The index, on the file's own base.", ge=0),
    ),
)

MARGINAL_EMISSION_RATES = Table(
    "marginal_emission_rates",
    "Long-run marginal emission rates from the Cambium files in inputs/emissions.",
    key=(SOURCE_FILE, _SERIES, PRICE_REGION, YEAR),
    values=OFFSETS,
)

EGRID_RATES = Table(
    "egrid_rates",
    "Output emission rates of every subregion in every eGRID file. US is the nation.",
    key=(SOURCE_FILE, integer("data_year", "The year that eGRID measured."), EGRID_SUBREGION),
    values=(
        integer("revision", "The revision that the file names; 0 if it names none.", ge=0),
        date("released", "When the rates were released, if the file says.", nullable=True),
        *(
            number(f"{kind}_{gas.lower()}_lb_per_mwh", f"{gas} from {what}.", "lb/MWh", ge=0)
            for kind, what in (
                ("total", "all generation"),
                ("nonbaseload", "non-baseload generation"),
            )
            for gas in ("CO2", "CH4", "N2O")
        ),
    ),
)
