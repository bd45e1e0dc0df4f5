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

PRICE_FILES = Table(
    "price_files", "How each file of prices or indexes was read.", (SOURCE_FILE,), _HOW_READ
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
        text(
            "market",
            "A system lambda, a system operator's price, a trading hub's, or the user's own.",
            values=("lambda", "iso", "hub", "own"),
        ),
        _PLACED,
        text("only_scenario", "The one scenario that a user's price is for.", nullable=True),
        number("on_peak_usd_per_mwh", "On-peak price.", "$/MWh", nullable=True),
        number("off_peak_usd_per_mwh", "Off-peak price.", "$/MWh", nullable=True),
        number("all_hours_usd_per_mwh", "Mean price of all hours.", "$/MWh", nullable=True),
        integer("dollar_year", "The year of the dollars; null if nominal.", nullable=True),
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
