"""Plants fitted to their recorded generation, and how well the fits hold on unseen years."""

from tailrace.simulation.calibration.parameters import PARAMETERS
from tailrace.tables.columns import PLANT_ID, YEAR
from tailrace.tables.declare import Table, View, flag, integer, number, text

CALIBRATION_PARAMETERS = Table(
    "calibration_parameters",
    "The parameters fitted to each plant's recorded generation, turbine flow and spill.",
    key=(
        PLANT_ID,
        text(
            "parameter",
            "The parameter, named with its unit. extra_bypass_cfs and each month's bypass add to "
            "the plant's own.",
            values=PARAMETERS,
        ),
    ),
    values=(
        number("catalog", "The catalog's value."),
        number("prior", "That value less a plant's usual losses. The fit is drawn toward it."),
        number("fitted", "The fitted value."),
        number("standard_error", "Uncertainty of the fitted value.", ge=0),
        number("prior_standard_error", "Uncertainty allowed the prior.", ge=0),
        number("lower_bound", "The least that the fit may choose."),
        number("upper_bound", "The most that the fit may choose."),
        flag("at_bound", "Whether the fit went nine tenths of the way from the prior to a bound."),
    ),
)

CALIBRATION_DRAWS = Table(
    "calibration_draws",
    "Sets of parameters that each plant's records leave equally likely.",
    key=(PLANT_ID, integer("draw", "The set.", ge=0)),
    values=tuple(number(name, "As in calibration_parameters.") for name in PARAMETERS),
    published=False,
)

CALIBRATION_FITS = Table(
    "calibration_fits",
    "One row for each plant fitted to its generation. Errors of years are mean absolute errors "
    "over the mean recorded year, outage years included.",
    key=(PLANT_ID,),
    values=(
        integer("first_year", "The first year fitted."),
        integer("last_year", "The last year fitted."),
        integer("years_fitted", "Years that the fit rests on.", ge=1),
        integer("outage_years", "Years set aside as outages.", ge=0),
        integer("reported_months", "Months fitted that are measurements.", ge=0),
        number("catalog_error_pct", "Error of the plant as catalogued.", "%", ge=0),
        number("fit_error_pct", "Error of the fit on its own years.", "%", ge=0),
        number("validation_error_pct", "Error on years left out of the fit in turn.", "%", ge=0),
        number(
            "monthly_validation_error_pct",
            "The same for reported months, over the mean of those.",
            "%",
            ge=0,
            nullable=True,
        ),
        number("mean_fitted_mwh", "Calibrated energy of the mean of those years.", "MWh", ge=0),
        number("expected_pct", "Expected generation over calibrated energy.", "%", ge=0),
        number("scatter_pct", "How far a year usually falls from that.", "%", ge=0),
        number("outage_loss_pct", "Calibrated energy that long outages have lost.", "%", ge=0),
        number("unexplained_loss_pct", "That missing from the other reported months.", "%", ge=0),
    ),
)

CALIBRATION_YEARS = Table(
    "calibration_years",
    "The years to which each plant was calibrated. Months with gaps are scaled to their length.",
    key=(PLANT_ID, YEAR),
    values=(
        number("recorded_mwh", "Net generation as recorded.", "MWh"),
        number("fitted_mwh", "Energy of the calibrated plant.", "MWh", ge=0),
        number("validation_mwh", "Energy from a fit that left this year out.", "MWh", ge=0),
        flag("outage", "Whether the year was set aside as an outage."),
    ),
)

HOLDOUT_ERRORS = Table(
    "holdout_errors",
    "Each model fitted on earlier years (2007-2011 by default) and tested on later ones "
    "(2012-2014), at every plant with flows and generation in the latter that does not pump.",
    key=(
        text(
            "model",
            "The baselines use a constant head, rated or fitted; the others are the plant as "
            "catalogued, and its expected energy as calibrated.",
            values=("rated_head", "fitted_head", "catalog", "calibrated"),
        ),
        PLANT_ID,
    ),
    values=(
        integer("fit_years", "Years open to the fit. With none, the model is not fitted.", ge=0),
        integer("test_years", "Years tested, outages included.", ge=1),
        number("recorded_mwh", "Net generation recorded in the test years.", "MWh", ge=0),
        number("predicted_mwh", "The model's energy in them.", "MWh", ge=0),
        number("error_pct", "Predicted less recorded, as a share of recorded.", "%"),
        integer("reported_months", "Months of the test years that are measurements.", ge=0),
        number(
            "monthly_error_pct",
            "Mean absolute error of those months, over their mean generation.",
            "%",
            ge=0,
            nullable=True,
        ),
        integer(
            "years_in_range",
            "Test years between P10 and P90, which only the calibrated model has.",
            ge=0,
            nullable=True,
        ),
    ),
)

ACCURACY_SUMMARY = View(
    "accuracy_summary",
    "The hold-out test by model: how close each comes to generation in years it has not seen.",
    """
    WITH scores AS (
        SELECT model, count(*) AS plant_count,
            100 * avg((abs(error_pct) <= 5)::INTEGER) AS within_5_pct,
            100 * avg((abs(error_pct) <= 10)::INTEGER) AS within_10_pct,
            median(abs(error_pct)) AS median_error_pct,
            median(error_pct) AS median_bias_pct,
            count(monthly_error_pct) AS monthly_plant_count,
            median(monthly_error_pct) AS median_monthly_error_pct,
            100 * sum(years_in_range) / sum(test_years) AS p10_p90_coverage_pct
        FROM holdout_errors
        GROUP BY model
    )
    SELECT *, (
        SELECT bool_and(
            scores.median_error_pct < base.median_error_pct
            AND scores.within_5_pct >= base.within_5_pct
            AND scores.within_10_pct >= base.within_10_pct
        )
        FROM scores AS base WHERE base.model IN ('rated_head', 'fitted_head')
    ) AS beats_baselines
    FROM scores
    ORDER BY list_position(['rated_head', 'fitted_head', 'catalog', 'calibrated'], model)
    """,
    {
        "plant_count": "Plants tested.",
        "within_5_pct": "Share of plants whose total is within 5% of recorded. [%]",
        "within_10_pct": "Share of plants whose total is within 10% of recorded. [%]",
        "median_error_pct": "Median absolute error of the total. [%]",
        "median_bias_pct": "Median signed error of the total. [%]",
        "monthly_plant_count": "Plants that reported months in the test years.",
        "median_monthly_error_pct": "Median of their mean absolute monthly errors. [%]",
        "p10_p90_coverage_pct": "Share of plant-years between P10 and P90; 80 is right. [%]",
        "beats_baselines": "Whether its median error is below both baselines', with as many "
        "plants within 5% and within 10%.",
    },
)
