"""The common-value model, fitted to each security and reported."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import poch

from core.arrays import Floats
from core.auction import Auction, clear
from core.auction.formats import format_named
from core.common_value.fit import GAMMAS, Fit, fit_profile
from core.common_value.moments import FORMATS_MODELLED, Moments
from core.common_value.prices import ex_ante_gains, prices_of
from core.common_value.sample import make_sample
from core.diagnostics._check import LEVEL, Check
from core.errors import InputError
from core.progress import Monitor
from core.results.diagnostic import Diagnostic, Outcome, Picture, Series, Table
from core.results.tables.common_value import COMMON_VALUES, FITS, PARAMETERS, PROFILE
from core.rivals.likeness import like_auctions
from core.settings import BaseSettings
from core.spelling import percent, span

COMMON_VALUE = Check(
    "common_value",
    "Common-value model",
    "If it does not fit, import a reference price or covariates that explain the level of prices. "
    "If γ is not pinned down, quote the range: no single uniform price follows from these bids.",
)
# γ is pinned down if the ends of its set are no further apart than this factor.
_PINNED = 4.0


class _Found(NamedTuple):
    """For one security."""

    outcome: Outcome
    reading: str
    tables: Mapping[str, Table]
    fit: Fit | None = None


def common_value(
    auctions: Sequence[Auction], settings: BaseSettings, monitor: Monitor
) -> Diagnostic:
    suited = [
        a
        for a in auctions
        if format_named(a.format) in FORMATS_MODELLED and a.scale.quoting.side == "sale"
    ]
    if not suited:
        return COMMON_VALUE.lacks("pay-as-bid sales")
    sets = like_auctions(suited, settings)
    found = {
        _label(like, len(sets)): _fit(like, _label(like, len(sets)), settings, monitor)
        for like in sets
    }
    tables: dict[str, Table] = {}
    for each in found.values():
        for name, rows in each.tables.items():
            tables[name] = tables.get(name, []) + rows
    fits = {name: each.fit for name, each in found.items() if each.fit}
    largest = _label(max(sets, key=len), len(sets))
    told = {n: each for n, each in found.items() if each.outcome != "lacks-data" or n == largest}
    reading = " ".join(
        (f"{name}: " if len(sets) > 1 else "") + each.reading for name, each in told.items()
    )
    if unfitted := len(sets) - len(told):
        reading += f" {unfitted} other securit{'ies lack' if unfitted > 1 else 'y lacks'} the data."
    outcomes = [each.outcome for each in told.values()]
    order: tuple[Outcome, ...] = ("not-converged", "fails", "passes", "lacks-data")
    return COMMON_VALUE.found(
        min(outcomes, key=order.index),
        reading,
        p_value=min((fit.p_value for fit in fits.values()), default=np.nan),
        tables=tables,
        picture=_profiles(fits) if fits else None,
    )


def _label(like: Sequence[Auction], sets: int) -> str:
    terms = like[0].terms
    return (
        "All"
        if sets == 1
        else terms.security or (f"{terms.days:g} days" if terms.days else "Other")
    )


def _fit(
    auctions: Sequence[Auction], label: str, settings: BaseSettings, monitor: Monitor
) -> _Found:
    try:
        sample = make_sample(auctions, settings.controls)
    except InputError as error:
        return _Found("lacks-data", str(error), {})
    fit = fit_profile(Moments(sample, settings.varying), monitor)
    if not fit.converged:
        return _Found("not-converged", "The fit did not converge, so it gives no figures.", {})

    sold, paid = np.array([(c.sold, c.average_price) for c in map(clear, auctions)]).T
    prices, (least, most) = prices_of(fit, sold), (fit.allowed[i].gamma for i in (0, -1))
    is_pinned, fits = not any(fit.is_open) and most <= _PINNED * least, fit.p_value > LEVEL
    point = 1.0 if is_pinned else np.nan
    gain = prices.mean_uniform / np.average(paid, weights=sold) - 1
    ends = [
        f"{float(f'{e:.3g}'):,.10g}" + (word if o else "")
        for e, word, o in zip((least, most), (" or less", " or more"), fit.is_open, strict=True)
    ]
    more = ", or lost more" if fit.is_open[0] else ""
    reading = (
        f"γ is {'pinned down to' if is_pinned else 'not pinned down, and may be anything from'} "
        f"{span(ends)}, so a uniform price would have changed revenue by "
        f"{span(percent(end, signed=True) for end in gain[1:])}{more}."
    )
    if prices.mean_common_value[2] < paid.mean():
        reading += " The fitted value lies below the price paid, so doubt the model for these bids."
    summary = {
        "security": label,
        "auctions": len(auctions),
        "fits": fits,
        "p_value": fit.p_value,
        "gamma_is_pinned": is_pinned,
        **_with_ends("gamma", [fit.best.gamma * point, least, most]),
        "gamma_is_open_below": fit.is_open[0],
        "gamma_is_open_above": fit.is_open[1],
        **_with_ends("mean_common_value", prices.mean_common_value.tolist()),
        **_with_ends("gain", (gain * [point, 1, 1]).tolist()),
        "starts_agreeing": fit.best.starts_agreeing,
    }
    tables = {FITS.name: [summary], PROFILE.name: _profile(fit, label)}
    if not fits:
        known = ("security", "auctions", "fits", "p_value")
        tables[FITS.name] = [{k: v if k in known else None for k, v in summary.items()}]
        return _Found(
            "fails", "The bids reject the model at every γ, so it gives no figures.", tables, fit
        )

    laws, ex_ante = (
        fit.moments.laws(fit.best.parameters),
        ex_ante_gains(fit, settings.ex_ante_draws, settings.seed),
    )
    uniform = prices.uniform * np.array([[point], [1], [1]])
    face = auctions[0].scale.quoting.price_unit
    mean = laws.log_mean + np.log(sample.base / face)
    tables[PARAMETERS.name] = _parameters(fit, label, is_pinned=is_pinned)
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
        log_beta=laws.gamma * (np.log(poch(laws.alpha, 1 / laws.gamma)) - mean) * point,
        gamma=laws.gamma * point,
    )
    return _Found("passes", reading, tables, fit)


def _with_ends(name: str, rows: Sequence[float | Floats]) -> dict[str, float | Floats]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), rows, strict=True))


def _profile(fit: Fit, label: str) -> Table:
    return [
        {
            "security": label,
            "gamma": each.gamma,
            "objective": each.objective,
            "threshold": fit.threshold,
        }
        for each in fit.profile
    ]


def _parameters(fit: Fit, label: str, *, is_pinned: bool) -> Table:
    """Slopes are for a standard deviation of a covariate; the mean's are of the price itself."""
    sample, estimates = fit.moments.sample, fit.best.parameters.copy()
    errors, slopes = (
        fit.standard_errors(fix_gamma=not is_pinned),
        np.s_[1 : 1 + len(sample.covariates)],
    )
    estimates[0] += np.log(sample.base).mean()
    estimates[slopes] += sample.base_slopes[0]
    errors[slopes] = np.hypot(errors[slopes], sample.base_slopes[1])
    return PARAMETERS.of_columns(
        security=[label] * len(errors),
        parameter=[name for name, _ in fit.moments.names],
        covariate=[covariate or None for _, covariate in fit.moments.names],
        estimate=estimates,
        standard_error=errors,
        holds_gamma_fixed=[not is_pinned] * len(errors),
    )


def _profiles(fits: Mapping[str, Fit]) -> Picture:
    series = []
    for name, fit in fits.items():
        x, y = np.array([(np.log10(each.gamma), each.objective) for each in fit.profile]).T
        own = f"{name}: " if len(fits) > 1 else ""
        series.append(Series(f"{own}Distance from the moments", "line", x, y))
        series.append(
            Series(f"{own}Limit of the 90% set", "dashes", x[[0, -1]], np.full(2, fit.threshold))
        )
    names = {float(np.log10(gamma)): f"{gamma:,.6g}" for gamma in GAMMAS[::4]}
    return Picture(x_label="γ", y_label="Objective", series=series, x_names=names)
