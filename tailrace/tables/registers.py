"""Reclamation's two registers of 2016, and their summaries."""

from tailrace.tables.columns import PLANT_ID
from tailrace.tables.declare import Column, Table, View, integer, number, text

_ITEM = integer("item", "The row's place in the register.", ge=1)
_REGION = text("region", "Reclamation's region.")
_NOTE = text("note", "What the source, or its scan, leaves in doubt.", nullable=True)


def _year(name: str, description: str) -> Column:
    return integer(name, description, ge=1900, le=2016, nullable=True)


def _amount(name: str, description: str, unit: str) -> Column:
    return number(name, description, unit, ge=0, nullable=True)


GENERATION_GAINS = Table(
    "generation_gains",
    "Turbine replacements and generator rewinds at Reclamation's plants from 1999 to March 2016, "
    "and those then under way or scheduled.",
    key=(_ITEM,),
    values=(
        _REGION,
        PLANT_ID,
        text("unit_name", "The unit, as Reclamation names it.", nullable=True),
        text("work", "What was done.", values=("turbine_replacement", "rewind")),
        text("status", "As of March 2016.", values=("completed", "in_progress", "scheduled")),
        _year("completed_year", "The year the work was finished."),
        _amount("peak_efficiency_gain_pct", "Estimated gain in peak efficiency.", "%"),
        _amount("rewind_gain_kw", "Rating added by the rewind.", "kW"),
        _amount("unit_capacity_kw", "The unit's rating, with completed rewinds.", "kW"),
        _amount("historical_kwh", "The unit's mean generation in the ten years before.", "kWh/yr"),
        _amount("efficiency_gain_kw", "The efficiency gain times the unit's rating.", "kW"),
        _amount("efficiency_gain_kwh", "The efficiency gain times its generation.", "kWh/yr"),
        _NOTE,
    ),
)

GENERATION_GAINS_BY_PLANT = View(
    "generation_gains_by_plant",
    "What each plant's turbine replacements and rewinds add up to, by status.",
    """
    SELECT region, plant_id, status,
        count(*) FILTER (work = 'turbine_replacement') AS turbine_replacements,
        count(*) FILTER (work = 'rewind') AS rewinds,
        sum(efficiency_gain_kw) AS efficiency_gain_kw,
        sum(efficiency_gain_kwh) AS efficiency_gain_kwh,
        sum(rewind_gain_kw) AS rewind_gain_kw
    FROM generation_gains GROUP BY ALL ORDER BY region, plant_id, status
    """,
    {"turbine_replacements": "Number of turbines replaced.", "rewinds": "Number of rewinds."},
)

RENEWABLE_PROJECTS = Table(
    "renewable_projects",
    "Federal and non-federal energy projects on Reclamation's facilities and land, online or in "
    "development in the first quarter of fiscal year 2016.",
    key=(_ITEM,),
    values=(
        _REGION,
        text("state", "Postal code of the state."),
        text("project_name", "The project, as the register names it."),
        PLANT_ID.optional(),
        text(
            "technology",
            "How it generates.",
            values=(
                "conventional",
                "pumped_storage",
                "conventional_and_pumped",
                "hydrokinetic",
                "hydrodynamic_screw",
                "solar",
                "wind",
            ),
        ),
        text(
            "ownership",
            "Reserved plants are Reclamation's and run by it; transferred ones are its own and run "
            "by others. The rest stand on its works: under a FERC licence, a lease of power "
            "privilege (lopp) or another arrangement.",
            values=("reserved", "transferred", "other", "ferc", "lopp", "not_stated"),
        ),
        text(
            "status",
            "How far the project has come.",
            values=(
                "online",
                "testing",
                "licensed",
                "exempted",
                "contracted",
                "preliminary",
                "solicited",
                "requested",
                "in_development",
            ),
        ),
        _amount("capacity_kw", "Installed or proposed capacity.", "kW"),
        text("operator", "Who runs or is developing it.", nullable=True),
        text("area_office", "Reclamation's area office."),
        text("docket", "The FERC project number, or the lease number.", nullable=True),
        _year("initiated_year", "The year the project was first proposed."),
        _year("preliminary_year", "The year of its preliminary permit or lease."),
        _year("exemption_year", "The year of its exemption or categorical exclusion."),
        _year("license_year", "The year of its licence or lease."),
        _year("online_year", "The year it entered service."),
        _NOTE,
    ),
)


def _summary(name: str, description: str, groups: str) -> View:
    return View(
        name,
        description,
        f"""
        SELECT {groups},
            CASE WHEN technology IN ('solar', 'wind') THEN technology ELSE 'hydropower' END
                AS resource,
            status = 'online' AS is_online,
            count(*) AS projects,
            sum(capacity_kw) / 1000 AS capacity_mw,
            count(*) - count(capacity_kw) AS projects_without_capacity
        FROM renewable_projects GROUP BY ALL ORDER BY ALL
        """,
        {
            "resource": "Hydropower, solar or wind.",
            "is_online": "Whether the projects are in service.",
            "projects": "Number of projects.",
            "capacity_mw": "Their installed or proposed capacity. [MW]",
            "projects_without_capacity": "Projects whose capacity is unknown, and so left out.",
        },
    )


BY_REGION = _summary("renewable_projects_by_region", "The 2016 register by region.", "region")
BY_OWNERSHIP = _summary(
    "renewable_projects_by_ownership", "The 2016 register by ownership.", "ownership"
)
BY_STATUS = _summary("renewable_projects_by_status", "The 2016 register by status.", "status")
SUMMARY = _summary(
    "renewable_projects_summary",
    "The 2016 register by region, ownership, status and technology together.",
    "region, ownership, status, technology",
)
