"""What acts otherwise from one format of the home folder to the next.

Add a line for any change to the effect of a setting, project or default. The first run after an
upgrade tells each user of those that bear on them. Then write the manual's tables again, with
``python -m assets.publishing.upgrade docs/how-to/upgrading.md``.
"""

# ruff: noqa: E501

from assets.publishing.concerns import (
    Change,
    default,
    given,
    plants,
    projects,
    scenario_default,
    scenario_gives,
)

# fmt: off
CHANGES = (
    Change(2, "the default discount rate", "is 3.25% real, which is 5.11% nominal, where it was 3.25% nominal. A `discount_rate` of your own is still nominal", scenario_default("real_discount_rate", 0.0325)),
    Change(2, "`inflation_rate`", "also moves the discount rate, unless the scenario gives `discount_rate`", scenario_gives("inflation_rate", lambda s: s.real_discount_rate is not None)),
    Change(2, '`capacity_basis = "dependable"`', "pays $87/kW-yr, not the study's curve, in a scenario based on `current`, and for at most 100 MW in any. `capacity_value_curve` and `capacity_limit_mw` set these", scenario_gives("capacity_basis", lambda s: s.capacity_basis == "dependable")),
    Change(2, "the default `capacity_basis`", 'is `dependable`, at $87/kW-yr. It was `nameplate`, on the study\'s curve', scenario_default("capacity_basis", "dependable")),
    Change(2, "`capacity_value_curve`", "is applied to dependable capacity, unless the scenario's `capacity_basis` is `nameplate`", scenario_gives("capacity_value_curve", lambda s: s.capacity_basis == "dependable")),
    Change(2, "`capacity_reference_plant`", "pays for at most 100 MW, unless you set `capacity_limit_mw`", scenario_gives("capacity_reference_plant", lambda s: s.capacity_limit_mw is None)),
    Change(2, "the default `cost_model`", "is `real_projects`, not `ineel_2003`", scenario_default("cost_model", "real_projects")),
    Change(2, "`capital_cost_scale`", "never scales a quote", scenario_gives("capital_cost_scale")),
    Change(2, "`online_year`", "is the first of ten years in which work may enter service, and capital is spent in the years before. `programme_years = 1` allows that year alone", scenario_default("programme_years", 10)),
    Change(2, "runners and rewinds", "are offered for each group of like units, are credited with the failures that they avoid, and a runner gains 54% of what it did, except on the study's basis"),
    Change(2, "an addition", "is also credited with the water that it moves to dearer hours, where there are hourly prices", lambda user: [] if user.has_files("prices") else None),
    Change(2, "`current` without price files", "rests on published gas prices, not on the 2010 study's, and leads the report. `headline` chooses another scenario", lambda user: None if user.has_files("prices") else []),
    Change(2, "emissions avoided", "follow an offset rate for each year, not today's eGRID rates, except on the study's basis. `prices.offsets` chooses their source"),
    Change(2, "the default `peak_months`", "are December to February in the Northwest and Alaska. They were June to September everywhere", default("dependable.peak_months")),
    Change(2, "the default `weekly_hours`", "are each plant's own, from 47 to 168. They were 40", default("dependable.weekly_hours")),
    Change(2, "the default outage of a runner or rewind", "is longer than 9 or 6 months for a unit above 100 MW", default("refurbishment.runner_outage_months", "refurbishment.rewind_outage_months")),
    Change(2, "the default `rewind_capacity_gain_pct`", "is 0, not 15", default("refurbishment.rewind_capacity_gain_pct")),
    Change(2, "the default number of `draws`", "is 2,000, not 10,000", default("uncertainty.draws")),
    Change(2, "`seed`", "gives other draws than it did", given("uncertainty.seed")),
    Change(2, "`uncertainty.capital`", "is the spread of estimates. A quote has `uncertainty.quote`", given("uncertainty.capital")),
    Change(2, "a bundled plant", "may have new facts: Pilot Butte is out of service, Mount Elbert pumps, Glen Canyon has hourly limits, and some units have overhauls or committed work", plants(lambda p: p.id in ("glen_canyon", "grand_coulee", "minidoka", "mount_elbert", "pilot_butte", "trinity"))),
    Change(2, "calibration", "also fits capacity, seasonal spill and tailwater, which moves a calibrated plant's energy", lambda user: [] if user.has_files("generation") else None),
    Change(2, "`portfolio_choices`", "has its own `npv_usd`, so a query that joins it to `investment_options` must say which it means"),

    Change(3, "`npv_usd`, `bcr`, `option_cash_flows` and `uprate_economics`", "rest on the mean cash flows in the job's year, except on the 2010 study's basis"),
    Change(3, "`capital_usd`", "is in dollars of the base year, not of the online year, except on the study's basis"),
    Change(3, "`budget_usd` and `frontier_budgets_usd`", "are in those dollars too", given("portfolio.budget_usd", "portfolio.frontier_budgets_usd")),
    Change(3, "`yearly_budget_usd`", "limits spending with its expected overruns", given("portfolio.yearly_budget_usd")),
    Change(3, "`verdict = 'fund'` and `funding_plan`", "need a quote. `plan_summary` and `portfolio_choices` also hold the jobs to develop"),
    Change(3, "`uprate_<percent>`", "is of kind `new_unit`, except on the study's basis. The generic `repair` is gone"),
    Change(3, "a project of kind `uprate`", "is estimated as a higher rating of its units, with no O&M, and not as a new unit", projects(lambda p: p.kind == "uprate")),
    Change(3, "a project of kind `repair`", "restores only units, or a plant, marked `out_of_service = true`", projects(lambda p: p.kind == "repair")),
    Change(3, "a project with an `online_year`", "has its first unit in service then, and the rest in turn, unless it gives `spending`", projects(lambda p: bool(p.online_year) and not p.spending)),
    Change(3, "a failure curve of your own", "no longer stands in for a condition score", given("refurbishment.runner_failures", "refurbishment.winding_failures")),
    Change(3, "`uncertainty.discount_rate`", "has no spread by default. One that you give never moves the mean, and an end that you leave out is 0"),
    Change(3, "the default `uncertainty.capital`", "is the range of each cost equation, not one for all", default("uncertainty.capital")),
    Change(3, "the default `uncertainty.failure`", "is a quarter to twice the hazard, not a third to three times", default("uncertainty.failure.low", "uncertainty.failure.high")),
    Change(3, "`study_chance` and `study_cost_share`", "do nothing", given("uncertainty.study_chance", "uncertainty.study_cost_share")),
    Change(3, "`on_peak_share = 0.65`", "overrides an hourly schedule, as any other share does", plants(lambda p: p.has_own_on_peak_share and p.on_peak_share == 0.65)),
    Change(3, "`time_zone`", "also sets the days of flows whose times name a zone", lambda user: [] if user.has_files("flows") and "time_zone" in user.text else None),
    Change(3, "a flow record", "is blocked if its unit changes partway or its storage is far from the reservoir's, and rows that run from October to September are water years", lambda user: [] if user.has_files("flows") else None),
    Change(3, "`max_units_out` and `max_units_out_per_plant`", "count the units that are out at once. Outages of under six months follow one another within a year", given("portfolio.max_units_out", "portfolio.max_units_out_per_plant")),
    Change(3, "projects on one unit in one year", "share an outage, whose loss the longest bears", projects(lambda p: p.kind != "new_unit")),
)
# fmt: on
