"""The list of a study's tables, in the order in which they are exported."""

from core.results.study import StudyResults, StudyTable
from core.results.table import Row
from core.results.tables import (
    alike,
    bidders,
    common_value,
    comparisons,
    desk,
    diagnostics,
    equilibria,
    forecast,
    overview,
    paper_tests,
    policies,
    sensitivity,
    values,
)

TABLES: dict[str, StudyTable] = {
    table.name: table
    for table in (
        forecast.FORECAST,
        forecast.FORECAST_FORMATS,
        forecast.FORECAST_GROUPS,
        forecast.FORECAST_FIT,
        forecast.FORECAST_READINGS,
        forecast.FORECAST_BACKTESTS,
        policies.POLICIES,
        policies.POLICY_CURVES,
        comparisons.SUMMARY,
        comparisons.AUCTIONS,
        desk.AUCTION_REPORT,
        desk.ISSUANCE,
        desk.SCORECARD,
        desk.SCORECARD_BY_TENOR,
        desk.OBLIGATIONS,
        desk.BEHAVIOUR_CHANGES,
        alike.ALIKE_PAIRS,
        bidders.AWARDS,
        values.CELLS,
        values.POINTS,
        values.STEPS,
        bidders.BIDDERS,
        bidders.BIDDER_TOTALS,
        bidders.GROUP_TOTALS,
        comparisons.PERIODS,
        sensitivity.SENSITIVITY,
        equilibria.EQUILIBRIA,
        overview.OVERVIEW_AUCTIONS,
        overview.OVERVIEW_BIDDERS,
        overview.OVERVIEW_BIDS,
        diagnostics.DIAGNOSTICS,
        common_value.FITS,
        common_value.PROFILE,
        common_value.PARAMETERS,
        common_value.COMMON_VALUES,
        common_value.VERDICTS,
        diagnostics.TOPUP_COUNTS,
        diagnostics.TOPUP_CHOICES,
        diagnostics.PAIRS,
        diagnostics.RIVALS_RANKS,
        diagnostics.GROUP_SLOPES,
        diagnostics.SIGNALS,
        diagnostics.WINNINGS_SLOPE,
        diagnostics.ELASTICITIES,
        paper_tests.POINT_PARAMETERS,
        paper_tests.POINT_PRICES,
        paper_tests.POINT_GAINS,
        paper_tests.POINT_DISAGREEMENT,
        paper_tests.MEAN_GAINS,
        paper_tests.EX_ANTE_TESTS,
        paper_tests.EFFICIENCY_TEST,
        paper_tests.EFFICIENCY_MEANS,
        paper_tests.EFFICIENCY_LOSSES,
        paper_tests.SECONDARY_MARKET,
        paper_tests.STEP_WORTH_SUMMARY,
        paper_tests.STEP_WORTH,
    )
}


def result_tables(study: StudyResults) -> dict[str, list[Row]]:
    """Every table by name, as a list of rows. Names are text, and a missing number is `None`."""
    return {name: table.rows(study) for name, table in TABLES.items()}
