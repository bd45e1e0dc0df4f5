"""The schema ``answers``: where an analyst starts."""

from tailrace.streams import BENEFITS, DOLLAR_COLUMNS
from tailrace.tables.declare import View
from tailrace.warehouse.headline import HEADLINE_SQL

_HEADLINE = f"scenario = {HEADLINE_SQL}"


SUMMARY = View(
    "answers.summary",
    "What does each fleet's plan cost, what is it worth, and how sure is that, in each scenario?",
    f"""
    SELECT scenario, fleet, {_HEADLINE} AS headline, options, capital_usd, npv_mean_usd,
           npv_p10_usd, npv_p90_usd, chance_bcr_above_1, main_driver, added_mw, gained_mwh,
           tonnes_co2e, options_to_study, at_stake_usd, plants_barred, discount_rate, price_vintage,
           dollar_year, options_funded, funded_capital_usd
    FROM plan_summary JOIN scenarios USING (scenario) JOIN scenario_vintages USING (scenario)
    ORDER BY headline DESC, scenario, fleet
    """,
    {"headline": "Whether it is the scenario that the other views of this schema show."},
)

FUND = View(
    "answers.fund",
    "What should we fund, and when?",
    f"""
    SELECT fleet, plant_id, name, option, start_year, capital_usd, npv_mean_usd, npv_p10_usd,
           npv_p90_usd, chance_bcr_above_1, owner_npv_usd, added_mw, gained_mwh, dollar_year
    FROM funding_plan WHERE {_HEADLINE} ORDER BY fleet, npv_mean_usd DESC
    """,
)

STUDY = View(
    "answers.study",
    "What should we find out before deciding, and how much waits on it?",
    f"""
    SELECT fleet, study_rank, plant_id, name, option, measurement, at_stake_usd, information_usd,
           capital_usd, lasting_npv_mean_usd, lasting_npv_p10_usd, lasting_npv_p90_usd,
           npv_mean_usd, npv_p10_usd, npv_p90_usd, dollar_year
    FROM study_first WHERE {_HEADLINE} ORDER BY fleet, study_rank
    """,
)

OPTIONS = View(
    "answers.options",
    "What should we do about each job, when and why, and at what cost would it break even?",
    f"""
    SELECT fleet, plant_id, name, option, kind, in_programme AND verdict = 'fund' AS in_plan,
           verdict, reason, capital_usd, cost_basis, break_even_capital_usd, break_even_usd_per_mwh,
           bcr, npv_mean_usd, npv_p10_usd, npv_p90_usd, main_driver, owner_npv_usd, owner_irr,
           added_mw, gained_mwh, tonnes_co2e, dollar_year, job_name, action, action_year, next_step,
           in_programme, break_even_quote_usd, capital_p10_usd, capital_p90_usd,
           break_even_usd_per_kw, ten_year_failure_chance, break_even_failure_chance,
           {", ".join(benefit.column for benefit in BENEFITS)}
    FROM valued_jobs WHERE {_HEADLINE} ORDER BY fleet, plant_id, npv_mean_usd DESC
    """,
    {"in_plan": "Whether it is in funding_plan: in the programme, and required or ready to go."},
)

CASH_FLOWS = View(
    "answers.cash_flows",
    "What does each option cost and earn, year by year?",
    f"""
    SELECT plant_id, option, year, {", ".join(stream.column for stream in DOLLAR_COLUMNS)},
           net_usd, discount_factor
    FROM option_cash_flows WHERE {_HEADLINE} ORDER BY plant_id, option, year
    """,
)

PLANTS = View(
    "answers.plant_ranks",
    "Which plants deserve a closer look, how good are their data, and what is their flexibility "
    "worth?",
    f"""
    SELECT rank, plant_id, name, fleet, state, capacity_kw, existing_mwh, energy_basis, closer_look,
           best_option, verdict, npv_mean_usd, rating, validation_error_pct, lacks, stopped_by,
           flat_usd, practice_usd, optimum_usd
    FROM plant_screen
    LEFT JOIN data_quality USING (plant_id)
    LEFT JOIN calibration_fits USING (plant_id)
    LEFT JOIN (FROM flexibility_value WHERE increase_pct = 0) AS as_it_is USING (scenario, plant_id)
    WHERE {_HEADLINE} ORDER BY rank
    """,
)

ENERGY = View(
    "answers.energy",
    "How does each plant's modelled energy compare with its recorded energy, year by year?",
    """
    SELECT plant_id, name, year, recorded_mwh, calibrated_mwh, simulated_mwh, spill_af, complete
    FROM annual_energy JOIN plants USING (plant_id) ORDER BY plant_id, year
    """,
)

PROBLEMS = View(
    "answers.problems",
    "What is wrong, or looks wrong, with my inputs?",
    """
    SELECT severity, plant_id, check_name AS subject, message FROM plant_checks
    UNION ALL
    SELECT action, plant_id, stage || ': ' || part, message FROM last_run WHERE message NOT NULL
    ORDER BY severity, plant_id, subject
    """,
    {
        "severity": "What was not read or computed has failed; a blocking check keeps its plant "
        "out of the plan; a warning does not. A narrowed run has left_out new data. "
        "No stage took a file that is unread. A note says how the register was read.",
        "subject": "The check, or the step that failed.",
    },
)

ANSWERS = (SUMMARY, FUND, STUDY, OPTIONS, CASH_FLOWS, PLANTS, ENERGY, PROBLEMS)
