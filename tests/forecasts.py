"""A made-up forecast with every field filled, for testing all that shows or saves one."""

import math
from dataclasses import replace

import numpy as np

from core.policies.asking import policy_formats
from core.policies.levers import lever_policies
from core.policies.policy import parse_policy
from core.results.conclusion import Evidence
from core.results.forecast import (
    Backtest,
    Conditions,
    FittedValues,
    Forecast,
    FormatForecast,
    GroupForecast,
    Interpretation,
    MarketForecast,
    Outcomes,
    PolicyCurve,
    PolicyEffect,
    Ranged,
    Sizing,
    scaled,
)
from core.results.money import mean_currency_factor
from core.study.forecaster import Forecaster


def made_up_market(book, groups=("large", "small"), duration=math.nan, **changes):
    outcomes = Outcomes(
        average_price=12.0,
        tail=0.5,
        cover=2.0,
        steps=1.5,
        prices=np.array([10.0, 12.0, 14.0]),
        demand=np.array([2.0, 1.0, 0.25]),
        stop_outs=np.array([11.0, 12.0, 12.0, 13.0]),
        tails=np.array([0.25, 0.5, 0.5, 0.75]),
    )
    numbers = {"efficiency_loss": 0.01, "efficiency_loss_bp": 100.0, "regret": 0.001}
    numbers |= {"bidder_surplus": 3.0, "bidder_surplus_bp": 200.0}
    market = MarketForecast(
        security=None,
        format="discriminatory",
        other_format="uniform",
        auctions=tuple(book),
        observed_price=12.0,
        model_price=12.1,
        price_change=Ranged(-0.19, -0.28, -0.11),
        gain_bp=Ranged(-1.9, -2.8, -1.1),
        gain_money=Ranged(-5.6, -8.2, -3.2),
        years=2.0,
        fit="good",
        verdict="observed-better",
        evidence=Evidence(
            narrowed=((-1.9, -2.6, -1.3), (-1.9, -2.4, -1.4)), noise_bp=2.0, varied=("knows_level",)
        ),
        formats=tuple(
            FormatForecast(format=name, price_change=gain / 10, gain_bp=gain, **numbers)
            for name, gain in (("discriminatory", 0.0), ("uniform", -1.9), ("vickrey", -0.4))
        ),
        groups=tuple(
            GroupForecast(
                group=name,
                bidders=2.5,
                award_share=0.5,
                other_award_share=0.4,
                surplus_change=float(gain),
            )
            for gain, name in enumerate(sorted(groups), 1)
        ),
        interpretations=tuple(
            Interpretation(
                label=role,
                price_change=gain / 10,
                gain_bp=gain,
                price_miss=0.1,
                demand_miss=0.05,
                role=role,
                view=view,
                common_value=0.0,
                weight=float(role == "chosen"),
                misfit=0.07,
            )
            for role, gain, view in (
                ("chosen", -1.9, 0.0),
                ("in-range", -1.5, 0.2),
                ("rejected", 3.0, 1.0),
            )
        ),
        book_outcomes=outcomes,
        model_outcomes=replace(outcomes, average_price=12.1, stop_outs=outcomes.stop_outs + 1),
    )
    market = replace(market, **changes)
    in_all = scaled(market.gain_money, mean_currency_factor(book.auctions))
    a_year = scaled(in_all, 1 / market.years)
    interest = scaled(a_year, 1 / duration)
    return replace(market, gain_in_all=in_all, gain_a_year=a_year, interest_saved_a_year=interest)


def with_made_up_policies(forecast, policies):
    whole, formats = forecast.whole, policy_formats(forecast.whole.format)
    sizing = Sizing(
        response=Ranged(0.6, 0.5, 0.7), fixed_gain_bp=-4.5, book_gain_bp=Ranged(-1.5, -2.5, -0.5)
    )
    effects = tuple(
        PolicyEffect(
            policy=text,
            answer=replace(whole, other_format=format, caveats=("This is far from the book.",)),
            today=Conditions(0.0, 1.0, 0.5, 0.2),
            conditions=Conditions(0.1, 0.98, 0.75, 0.15),
            regret=0.001,
            sizing=sizing if parse_policy(text).changes_supply else None,
        )
        for text in policies
        for format in formats
    )
    curves = tuple(
        PolicyCurve(
            lever=lever,
            format=format,
            places=np.array([8.0, 10, 12]),
            gain_bp=np.array([2.0, 0, -3]),
            fixed_gain_bp=np.array([5.0, 0, -7]) if lever == "supply" else None,
            book_gain_bp=np.outer([1.0, 0, -1], [2, 1, 3]) if lever == "supply" else None,
        )
        for lever in ("supply", "bidders")
        for format in formats
    )
    return replace(forecast, policies=effects, curves=curves)


def with_made_up_levers(forecast, book):
    """One more bidder gains as much as the other format loses. The rest lose 1, 2 and 3 tenths."""
    effects = with_made_up_policies(forecast, lever_policies(forecast, book)).policies
    whole, levers = forecast.whole, []
    for place, effect in enumerate(e for e in effects if e.answer.other_format == whole.format):
        names = "gain_bp", "gain_a_year", "gain_in_all"
        gains = {name: scaled(getattr(whole, name), place / 10 or -1) for name in names}
        levers.append(replace(effect, answer=replace(effect.answer, caveats=(), **gains)))
    return replace(forecast, levers=tuple(levers))


def made_up_forecast(book, **changes):
    """A bidder's fitted values are 20 plus its place in the auction, falling by 1."""
    market, values = made_up_market(book, **changes), {}
    for auction in book.auctions:
        middle = 20.0 + np.arange(len(auction.bidders))[:, None] - [0, 1]
        values[auction.name] = FittedValues(
            quantities=middle * 0 + [0, 4], low=middle - 2, middle=middle, high=middle + 2
        )
    backtest = Backtest(
        security=None,
        format="discriminatory",
        other_format="uniform",
        forecast_bp=market.gain_bp,
        happened_bp=Ranged(-1.0, -4.0, 2.0),
    )
    return Forecast(
        whole=market, markets=(market,), backtests=(backtest,), values=values, has_range=True
    )


def make_forecast(book, settings, *, monitor, on_point=None):
    return Forecaster(book, settings).forecast(monitor, on_point)
