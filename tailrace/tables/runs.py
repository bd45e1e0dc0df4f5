"""What each run did, what results came from, and how they moved with prices."""

from tailrace.tables.columns import INCREASE_PCT, PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, View, integer, number, text, timestamp
from tailrace.tables.economics import BCR, NPV_USD, PRESENT_USD

RUN_ID = text("run_id", "The run's id, which sorts by time.")
STAGE = text("stage", "The step of the graph: ingest, validate, simulate, economics and so on.")
PART = text("part", "The plant, scenario, study or file that the step was done for.")

RUN_LOG = Table(
    "run_log",
    "What every run did at each stage. A run that finds nothing changed is not listed.",
    key=(RUN_ID, STAGE, PART),
    values=(
        timestamp("started_at", "When the run started."),
        PLANT_ID.optional(),
        text(
            "action",
            "What was done. What a narrowed run left out keeps results that are out of date. "
            "A file under inputs that no stage took is unread. A note says how the register "
            "was read.",
            values=("computed", "reused", "left_out", "failed", "unread", "note"),
        ),
        text("message", "Why it failed or was not read, or what was left out.", nullable=True),
        number("seconds", "The time that computing it took.", "s", ge=0, nullable=True),
        integer(
            "plants_computed",
            "Of a step that covers every plant, how many it computed.",
            ge=0,
            nullable=True,
        ),
    ),
)

RESULT_HISTORY = Table(
    "result_history",
    "The last results under each set of prices that a scenario has had.",
    key=(
        SCENARIO,
        integer("refresh", "Counts the scenario's sets of prices from 1.", ge=1),
        PLANT_ID,
        INCREASE_PCT,
    ),
    values=(
        text("price_vintage", "The forecast edition and latest observed month behind the prices."),
        text("price_digest", "A digest of each region's prices, since a vintage can be revised."),
        timestamp("recorded_at", "When these results were computed."),
        number("pv_energy_usd", "Present value of the energy gained.", PRESENT_USD),
        NPV_USD,
        BCR,
    ),
)

STAGE_INPUTS = Table(
    "stage_inputs",
    "What each part of each stage was computed from.",
    key=(
        STAGE,
        PART,
        text("input_kind", "The sort of input.", values=("file", "settings", "table", "code")),
        text("input_name", "The file, group of settings, upstream table or module."),
    ),
    values=(
        text("plant_id", "Set where the input bears on one plant only.", nullable=True),
        text("scenario", "Set where the input bears on one scenario only.", nullable=True),
        text("input_version", "SHA-256 of its content."),
    ),
)

TABLE_STAGES = Table(
    "table_stages",
    "The stages that each table depends on, directly or not.",
    key=(text("table_name", "A table of this warehouse."), STAGE),
    values=(),
)

LINEAGE = View(
    "lineage",
    "The files, settings and code behind each table. For one row, keep those whose plant_id and "
    "scenario are null or equal the row's.",
    """
    SELECT table_name, plant_id, scenario, stage, part, input_kind, input_name, input_version
    FROM table_stages JOIN stage_inputs USING (stage)
    WHERE input_kind <> 'table'
    """,
)

LAST_RUN = View(
    "last_run",
    "What the latest run did at each stage.",
    "SELECT * FROM run_log WHERE run_id = (SELECT max(run_id) FROM run_log)",
)

RESULT_CHANGES = View(
    "result_changes",
    "What moved since each scenario's previous prices. Empty until its prices have changed once.",
    """
    SELECT now.scenario, now.plant_id, now.increase_pct,
           was.price_vintage AS previous_price_vintage, now.price_vintage,
           was.npv_usd AS previous_npv_usd, now.npv_usd,
           now.npv_usd - was.npv_usd AS npv_change_usd,
           was.bcr AS previous_bcr, now.bcr,
           (now.bcr >= 1) <> (was.bcr >= 1) AS verdict_changed
    FROM result_history AS now
    JOIN result_history AS was
      ON (was.scenario, was.plant_id, was.increase_pct, was.refresh + 1)
       = (now.scenario, now.plant_id, now.increase_pct, now.refresh)
    WHERE now.scenario IN (SELECT scenario FROM scenarios)
      AND now.refresh = (SELECT max(refresh) FROM result_history WHERE scenario = now.scenario)
    ORDER BY now.scenario, abs(npv_change_usd) DESC, now.plant_id, now.increase_pct
    """,
    {
        "previous_price_vintage": "The prices before the latest change.",
        "previous_npv_usd": f"Net present value under those prices. [{PRESENT_USD}]",
        "npv_change_usd": f"Its rise since. [{PRESENT_USD}]",
        "previous_bcr": "Benefit-cost ratio under those prices.",
        "verdict_changed": "Whether the benefit-cost ratio crossed 1.",
    },
)
