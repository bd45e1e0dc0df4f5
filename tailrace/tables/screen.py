"""The screen: every plant on one line, ranked."""

from tailrace.tables.declare import View

PLANT_SCREEN = View(
    "plant_screen",
    "Every plant with its best option, ranked by whether it is worth a closer look, and the "
    "records that it lacks.",
    """
    WITH best AS (
        SELECT scenario, plant_id, option AS best_option, verdict, reason, capital_usd, bcr,
               npv_mean_usd, npv_p10_usd, npv_p90_usd, measurement,
               CASE WHEN verdict <> 'no' THEN npv_mean_usd END AS prospect_usd,
               job_name AS best_job_name, action AS best_action
        FROM investment_options JOIN option_uncertainty USING (scenario, plant_id, option)
        WHERE action <> 'not_assessed'
        QUALIFY 1 = row_number() OVER (
            PARTITION BY scenario, plant_id ORDER BY prospect_usd DESC NULLS LAST, bcr DESC, option
        )
    ), stopped AS (
        SELECT plant_id, string_agg(check_name, ', ' ORDER BY check_name) AS stopped_by
        FROM plant_checks WHERE severity = 'blocking' GROUP BY plant_id
    ), assumed AS (
        SELECT plant_id,
               bool_or(field LIKE '%.turbine_type' AND origin = 'default') AS untyped,
               bool_or(field = 'pumping.storage_mwh' AND estimated) AS unmeasured,
               bool_or(field = 'pumping.storage_mwh') AS pumps
        FROM plant_facts GROUP BY plant_id
    ), lacking AS (
        SELECT plant_id, nullif(concat_ws(', ',
            CASE WHEN plant_id NOT IN (SELECT plant_id FROM recorded_generation)
                 THEN 'generation' END,
            CASE WHEN coalesce(flow_years, 0) = 0 AND NOT pumps THEN 'flows' END,
            CASE WHEN rated_head_ft IS NULL AND coalesce(daily_head_years, 0) = 0 THEN 'head' END,
            CASE WHEN untyped THEN 'turbine type' END,
            CASE WHEN unmeasured THEN 'storage' END
        ), '') AS lacks
        FROM plants LEFT JOIN data_quality USING (plant_id) LEFT JOIN assumed USING (plant_id)
    ), screened AS (
        SELECT scenario, plant_id, name, fleet, state, operator, latitude, longitude, capacity_kw,
               energy_basis, existing_mwh, capacity_factor,
               prospect_usd IS NOT NULL AND stopped_by IS NULL AS closer_look, prospect_usd,
               best_option, verdict, reason, capital_usd, bcr, npv_mean_usd, npv_p10_usd,
               npv_p90_usd, measurement, lacks, stopped_by, best_job_name, best_action
        FROM (SELECT scenario FROM scenarios) AS every CROSS JOIN plants
        LEFT JOIN plant_energy USING (scenario, plant_id)
        LEFT JOIN best USING (scenario, plant_id)
        LEFT JOIN lacking USING (plant_id)
        LEFT JOIN stopped USING (plant_id)
    )
    SELECT CASE WHEN stopped_by IS NULL THEN row_number() OVER (
               PARTITION BY scenario
               ORDER BY closer_look DESC, stopped_by IS NOT NULL, prospect_usd DESC NULLS LAST,
                        bcr DESC NULLS LAST, capacity_kw DESC, plant_id
           ) END AS rank, *
    FROM screened ORDER BY scenario, rank, plant_id
    """,
    {
        "rank": "Place in the scenario: by prospect_usd, then by BCR. Null if a check stops it.",
        "closer_look": "Whether any of its jobs is to be funded or developed.",
        "prospect_usd": "The highest mean NPV of those jobs, in base-year dollars.",
        "best_job_name": "What the report calls best_option.",
        "best_action": "The action of best_option.",
        "best_option": "The option of highest prospect_usd, else of highest BCR.",
        "lacks": "The records that it lacks: generation, flows, head, turbine type or storage.",
        "stopped_by": "The blocking checks that it fails.",
    },
)
