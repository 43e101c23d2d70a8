"""The common-value model at one γ, as Marszalec (2016) reports it in his Tables 5 to 8."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from core.auction import clear
from core.common_value.point_estimate import PointEstimate, point_estimate
from core.common_value.prices import drawn_prices, value_and_uniform
from core.diagnostics._check import ALL, DiagnosticKind, by_security, joined, named_picture
from core.diagnostics._common_value import UNINFORMATIVE, SecurityFit
from core.diagnostics._gains import PrivateGains
from core.diagnostics._means import central_range, mean_gain_columns
from core.numerics.confidence import in_percent
from core.progress import Monitor
from core.results.diagnostic import Diagnostic, Picture, Series, Table
from core.results.estimate import ENDS
from core.results.table import Row
from core.results.tables.common_value import COMMON_VALUES
from core.results.tables.paper_tests import (
    POINT_DISAGREEMENT,
    POINT_GAINS,
    POINT_PARAMETERS,
    POINT_PRICES,
    TIMINGS,
)
from core.results.verdict import Verdict, verdict
from core.settings.base import BaseSettings
from core.text.numbers import amount, percent

POINT_ESTIMATES = DiagnosticKind(
    "point_estimates",
    "Common values at one γ",
    "These are Marszalec's point estimates, for replication. Unless the common-value model pins γ "
    "down, other values fit as well and give other prices, and the standard errors are unreliable.",
)
_WEAK = "For replication only: these figures rest on a weakly identified γ. "
_GAIN = {"ex-post": "gain", "ex-ante": "ex_ante_gain"}
_SPREAD = {"ex-post": ("gain", "gain"), "ex-ante": ("spread_low", "spread_high")}


def point_estimates(
    fits: Mapping[str, SecurityFit], private: PrivateGains, settings: BaseSettings, monitor: Monitor
) -> Diagnostic:
    readings, parts, outcome = {}, [], UNINFORMATIVE
    for label, found in fits.items():
        if found.fit is None or COMMON_VALUES.name not in found.tables:
            continue
        estimate = point_estimate(found.fit, settings.varying, monitor)
        if not estimate.converged:
            readings[label] = "The search did not converge, so it gives no figures."
            outcome = "not-converged"
            continue
        tables = _tables(estimate, label, private, settings)
        weak = {"gamma_is_weak": not found.fit.is_pinned}
        parts.append({name: [row | weak for row in rows] for name, rows in tables.items() if rows})
        readings[label] = _reading(estimate, tables)
    if not readings:
        return POINT_ESTIMATES.lacks("a common-value model that fits")
    tables = joined(parts)
    priced = [row for row in tables.get(POINT_PRICES.name, []) if np.isfinite(row["gain"])]
    is_weak = any(row["gamma_is_weak"] for row in priced)
    if sum(POINT_GAINS.name in each for each in parts) > 1:
        weak = {"gamma_is_weak": is_weak}
        tables[POINT_GAINS.name] += [r | weak for r in _gains(priced, ALL, settings.confidence)]
        if overall := [row | weak for row in _disagreement(priced, ALL, private)]:
            tables[POINT_DISAGREEMENT.name] += overall
    return POINT_ESTIMATES.found(
        "described" if priced and outcome == UNINFORMATIVE else outcome,
        _WEAK * is_weak + by_security(readings),
        tables=tables,
        picture=_picture(priced, settings.confidence, is_weak=is_weak) if priced else None,
    )


def _tables(
    estimate: PointEstimate, label: str, private: PrivateGains, settings: BaseSettings
) -> dict[str, Table]:
    prices = _prices(estimate, settings)
    priced = [] if estimate.runs_to == "zero" else prices
    return {
        POINT_PARAMETERS.name: [] if estimate.runs_to else _parameters(estimate, label),
        POINT_PRICES.name: prices,
        POINT_GAINS.name: list(_gains(priced, label, settings.confidence)),
        POINT_DISAGREEMENT.name: list(_disagreement(priced, label, private)),
    }


def _reading(estimate: PointEstimate, tables: Mapping[str, Table]) -> str:
    if estimate.runs_to == "zero":
        return "The best fit runs to γ = 0, so there is no estimate of γ or of a uniform price."
    if estimate.runs_to == "infinity":
        start = "The best fit runs to an infinite γ, at which a uniform price"
    else:
        gamma = next(row for row in tables[POINT_PARAMETERS.name] if row["parameter"] == "gamma")
        start = (
            f"γ is {amount(gamma['estimate'])} (standard error {amount(gamma['standard_error'])}), "
            "at which a uniform price"
        )
    mean = tables[POINT_GAINS.name][0]
    return (
        f"{start} would have changed revenue by {percent(mean['gain'], signed=True)} on average, "
        f"and raised more in {mean['other_higher']:,} of {mean['auctions']:,} auctions."
    )


def _parameters(estimate: PointEstimate, label: str) -> Table:
    """Makes Table 5. A parameter that `varying` holds constant has no slopes."""
    covariates, (estimates, errors) = estimate.moments.sample.covariates, estimate.coefficients()
    return [
        {
            "security": label,
            "parameter": name,
            "covariate": covariate or None,
            "estimate": float(estimates[row, column]),
            "standard_error": float(errors[row, column]),
        }
        for row, name in enumerate(("alpha", "log beta", "gamma"))
        for column, covariate in enumerate(("", *covariates))
        if name == "log beta" or (f"log {name}", covariate) in estimate.moments.names
    ]


def _prices(estimate: PointEstimate, settings: BaseSettings) -> Table:
    """Makes Table 6, of each auction's common value and uniform price."""
    moments, auctions = estimate.moments, estimate.moments.sample.auctions
    paid = np.array([clear(each).average_price for each in auctions])
    value, uniform = value_and_uniform(moments, estimate.parameters)
    ex_ante = np.full((5, len(auctions)), np.nan)
    draws = drawn_prices(moments, [estimate.parameters], settings.ex_ante_draws, settings.seed)
    for place, drawn in enumerate(draws):
        gains = drawn.uniform[0] / drawn.actual - 1
        means = drawn.common_value.mean(), drawn.uniform.mean(), gains.mean()
        ex_ante[:, place] = *means, *central_range(gains, settings.confidence)
    if estimate.runs_to == "zero":
        uniform[:] = ex_ante[1:] = np.nan
    return POINT_PRICES.of_columns(
        auction=[each.name for each in auctions],
        common_value=value,
        average_price=paid,
        uniform_price=uniform,
        gain=uniform / paid - 1,
        ex_ante_common_value=ex_ante[0],
        ex_ante_uniform_price=ex_ante[1],
        ex_ante_gain=ex_ante[2],
        spread_low=ex_ante[3],
        spread_high=ex_ante[4],
        confidence=np.where(np.isnan(ex_ante[3]), np.nan, settings.confidence),
    )


def _side(row: Row, timing: str) -> Verdict:
    return verdict(*(row[name] for name in _SPREAD[timing]))


def _gains(prices: Table, label: str, confidence: float) -> Iterator[Row]:
    """Makes Table 7, of the mean gain from a uniform price."""
    for timing, name in _GAIN.items():
        gains, sides = np.array([row[name] for row in prices]), (_side(r, timing) for r in prices)
        if np.isfinite(gains).any():
            columns = mean_gain_columns(gains, sides, confidence)
            yield {"security": label, "timing": timing, **columns}


def _disagreement(prices: Table, label: str, private: PrivateGains) -> Iterator[Row]:
    """Makes Table 8, of how often the two models disagree. Contradicting counts as disagreeing."""
    for timing, (place, end) in product(TIMINGS, enumerate(ENDS)):
        pairs = [
            {_side(row, timing), own.side(place)}
            for row in prices
            if (own := private[timing].get(row["auction"]))
        ]
        if pairs:
            yield {
                "security": label,
                "timing": timing,
                "end": end,
                "auctions": len(pairs),
                "disagree": sum(len(each) > 1 for each in pairs) / len(pairs),
                "contradict": sum(len(each - {"inconclusive"}) > 1 for each in pairs) / len(pairs),
            }


def _picture(rows: Table, confidence: float, *, is_weak: bool) -> Picture:
    places = np.arange(len(rows), dtype=np.float64)
    gain, low, high = (
        100 * np.array([row[name] for row in rows])
        for name in ("gain", "spread_low", "spread_high")
    )
    spread = f"Middle {in_percent(confidence)} of drawn sets of bidders"
    ex_post = "Ex post, at a weakly identified γ" if is_weak else "Ex post"
    series = [Series(spread, "ranges", places, low, high), Series(ex_post, "points", places, gain)]
    names = (row["auction"] for row in rows)
    return named_picture("Auction", names, "Gain from a uniform price (%)", series)
