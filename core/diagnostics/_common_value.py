"""The common-value model, fitted to each security and reported."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction, clear
from core.auction.formats import format_named
from core.common_value.fit import CommonValueFit, fit_profile
from core.common_value.moments import FORMATS_MODELLED, Moments
from core.common_value.prices import ex_ante_gains, prices_of
from core.common_value.sample import make_sample
from core.diagnostics._check import DiagnosticKind, by_security, joined, level_of
from core.diagnostics._means import security_label
from core.errors import InputError
from core.numerics.arrays import Floats
from core.numerics.confidence import in_percent
from core.progress import Monitor
from core.results.diagnostic import Diagnostic, Outcome, Picture, Series, Table
from core.results.tables.common_value import COMMON_VALUES, FITS, PARAMETERS, PROFILE
from core.rivals.likeness import like_auctions
from core.settings.base import BaseSettings
from core.text.numbers import percent, span

COMMON_VALUE = DiagnosticKind(
    "common_value",
    "Common-value model",
    "Unless γ is pinned down, no single uniform price follows from these bids. A model that does "
    "not fit gives no second opinion, and leaves the other results as they are.",
)
UNINFORMATIVE: Outcome = "uninformative"
_ORDER: tuple[Outcome, ...] = ("not-converged", "fails", UNINFORMATIVE, "passes", "lacks-data")


class SecurityFit(NamedTuple):
    """What the common-value model found for one security. `fit` is missing if none converged."""

    outcome: Outcome
    reading: str
    tables: Mapping[str, Table]
    fit: CommonValueFit | None = None


def fit_securities(
    auctions: Sequence[Auction], settings: BaseSettings, monitor: Monitor
) -> dict[str, SecurityFit]:
    """Fits each security's pay-as-bid sales, starting with the one that has most auctions."""
    suited = [
        a
        for a in auctions
        if format_named(a.format) in FORMATS_MODELLED and a.scale.quoting.side == "sale"
    ]
    sets = sorted(like_auctions(suited, settings), key=len, reverse=True)
    labelled = {security_label(like, len(sets)): like for like in sets}
    return {label: _fit(like, label, settings, monitor) for label, like in labelled.items()}


def common_value(found: Mapping[str, SecurityFit]) -> Diagnostic:
    if not found:
        return COMMON_VALUE.lacks("pay-as-bid sales")
    fits = {name: each.fit for name, each in found.items() if each.fit}
    largest = next(iter(found))
    told = {n: each for n, each in found.items() if each.outcome != "lacks-data" or n == largest}
    reading = by_security({name: each.reading for name, each in told.items()})
    if unfitted := len(found) - len(told):
        reading += f" {unfitted} other securit{'ies lack' if unfitted > 1 else 'y lacks'} the data."
    return COMMON_VALUE.found(
        min((each.outcome for each in told.values()), key=_ORDER.index),
        reading,
        p_value=min((fit.p_value for fit in fits.values()), default=np.nan),
        tables=joined(each.tables for each in found.values()),
        picture=_profiles(fits) if fits else None,
    )


def _fit(
    auctions: Sequence[Auction], label: str, settings: BaseSettings, monitor: Monitor
) -> SecurityFit:
    try:
        sample = make_sample(auctions, settings.controls)
    except InputError as error:
        return SecurityFit("lacks-data", str(error), {})
    fit = fit_profile(Moments(sample, settings.varying), settings.confidence, monitor)
    if not fit.converged:
        return SecurityFit("not-converged", "The fit did not converge, so it gives no figures.", {})

    level = level_of(settings.confidence)
    summary = {
        "security": label,
        "auctions": len(auctions),
        "fits": fit.p_value > level,
        "p_value": fit.p_value,
        "confidence": settings.confidence,
    }
    tables = {FITS.name: [summary], PROFILE.name: _profile(fit, label)}
    if not summary["fits"]:
        summary |= {each.name: None for each in FITS.columns if each.name not in summary}
        reading = f"At the {in_percent(level)} level the bids reject the model at every γ"
        return SecurityFit("fails", f"{reading}, so it gives no figures.", tables, fit)

    sold, paid = np.array([(c.sold, c.average_price) for c in map(clear, auctions)]).T
    prices, point = prices_of(fit, sold), 1.0 if fit.is_pinned else np.nan
    ends = np.where(fit.is_open, np.nan, [fit.allowed[i].gamma for i in (0, -1)]).tolist()
    gain = (prices.mean_uniform / np.average(paid, weights=sold) - 1).tolist()
    reading = _reading(fit, ends, gain[1:])
    if prices.mean_common_value[2] < paid.mean():
        reading += " The fitted value lies below the price paid, so doubt the model for these bids."
    summary |= {
        "gamma_is_pinned": fit.is_pinned,
        **_with_ends("gamma", [fit.best.gamma * point, *ends]),
        "gamma_is_open_below": fit.is_open[0],
        "gamma_is_open_above": fit.is_open[1],
        **_with_ends("mean_common_value", prices.mean_common_value.tolist()),
        **_with_ends("gain", [gain[0] * point, *gain[1:]]),
        "starts_agreeing": fit.best.starts_agreeing,
    }
    laws = fit.moments.laws(fit.best.parameters)
    ex_ante = ex_ante_gains(fit, settings.ex_ante_draws, settings.seed)
    uniform = prices.uniform * np.array([[point], [1], [1]])
    tables[PARAMETERS.name] = _parameters(fit, label)
    tables[COMMON_VALUES.name] = COMMON_VALUES.of_columns(
        auction=[each.name for each in auctions],
        average_price=paid,
        **_with_ends("common_value", list(prices.common_value)),
        **_with_ends("uniform_price", list(uniform)),
        **_with_ends("gain", list(uniform / paid - 1)),
        **_with_ends("ex_ante_gain", [ex_ante[0] * point, *ex_ante[1:3]]),
        ex_ante_spread_low=ex_ante[3],
        ex_ante_spread_high=ex_ante[4],
        alpha=laws.alpha * point,
        log_beta=fit.moments.log_beta(laws) * point,
        gamma=laws.gamma * point,
    )
    return SecurityFit(UNINFORMATIVE if fit.is_open[0] else "passes", reading, tables, fit)


def _reading(fit: CommonValueFit, ends: Sequence[float], gains: Sequence[float]) -> str:
    """Puts the fit into words, naming no end of γ or of the gain that only the search has set."""
    least, most = (f"{float(f'{end:.3g}'):,.10g}" for end in ends)
    level = f"At {in_percent(fit.confidence)} confidence"
    if fit.is_open[0]:
        allowed = "any γ, however small" if fit.is_open[1] else f"any γ up to {most}"
        return (
            f"{level} the bids allow {allowed}, and so a uniform price down to "
            "zero. That they do not reject the model is no evidence of common values."
        )
    said = f"{least} or more" if fit.is_open[1] else span([least, most])
    return (
        f"γ is {'pinned down to' if fit.is_pinned else 'not pinned down, and may be'} {said}. "
        f"{level} a uniform price would have changed revenue by "
        f"{span(percent(end, signed=True) for end in gains)}."
    )


def _with_ends(name: str, rows: Sequence[float | Floats]) -> dict[str, float | Floats]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), rows, strict=True))


def _profile(fit: CommonValueFit, label: str) -> Table:
    return PROFILE.of_columns(
        security=[label] * len(fit.profile),
        gamma=[each.gamma for each in fit.profile],
        objective=[each.objective for each in fit.profile],
        threshold=[fit.threshold] * len(fit.profile),
    )


def _parameters(fit: CommonValueFit, label: str) -> Table:
    """Tabulates the parameters. A slope is for one standard deviation of its covariate.

    The mean value's coefficients are those of the price itself, so the base's are added back.
    """
    sample, estimates = fit.moments.sample, fit.best.parameters.copy()
    errors = fit.standard_errors(fix_gamma=not fit.is_pinned)
    slopes = np.s_[1 : 1 + len(sample.covariates)]
    estimates[0] += np.log(sample.base).mean()
    estimates[slopes] += sample.base_slopes[0]
    errors[slopes] = np.hypot(errors[slopes], sample.base_slopes[1])
    if not fit.has_best_gamma:
        # α moves against γ, so both constants would be those at which the search stopped.
        for place in (fit.moments.alpha_place, -1):
            estimates[place] = errors[place] = np.nan
    return PARAMETERS.of_columns(
        security=[label] * len(errors),
        parameter=[name for name, _ in fit.moments.names],
        covariate=[covariate or None for _, covariate in fit.moments.names],
        estimate=estimates,
        standard_error=errors,
        holds_gamma_fixed=[not fit.is_pinned] * len(errors),
    )


def _profiles(fits: Mapping[str, CommonValueFit]) -> Picture:
    series = []
    for name, fit in fits.items():
        x, y = np.array([(np.log10(each.gamma), each.objective) for each in fit.profile]).T
        own = f"{name}: " if len(fits) > 1 else ""
        series.append(Series(f"{own}Distance from the moments", "line", x, y))
        limit = f"{own}Limit of the {in_percent(fit.confidence)} set"
        series.append(Series(limit, "dashes", x[[0, -1]], np.full(2, fit.threshold)))
    names = {float(power): f"{10**power:,}" for power in range(0, int(x[-1]), 2)}
    return Picture(x_label="γ", y_label="Objective", series=series, x_names=names)
