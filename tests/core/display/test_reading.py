"""Tables, axes and sentences as a reader of a book in yields sees them."""

import datetime
import math
from dataclasses import replace

import numpy as np
import pytest

from core.auction import Quoting
from core.auction.spelling import money_text, quantity_in_full, quantity_unit
from core.display.auctions import auction_table
from core.display.bidder import bidder_sentence, surplus_on_award
from core.display.table import Column, Span, as_text, marked, spanning, with_ends_apart
from core.display.timeline import on_dates, outline, over_dates
from core.drawing.axis import PriceAxis
from core.drawing.curves import band_in_view
from core.drawing.dates import date_at, date_ticks, day_number
from core.drawing.framing import decisive_prices, decisive_quantity, steps_beyond
from core.results.diagnostic import Picture, Series
from core.study import Settings, run_study
from core.text.numbers import amount, tick_labels
from core.values.band import STATUSES
from tests.helpers import book_of, series_of

MILLIONS = Quoting(quote="yield", currency="EUR", unit=1e6)
QUICK = Settings(bootstrap=0, ex_ante_draws=0, pool="own")
# Of 100, A wins 50 at 3.00 and B 30 at 3.02, and the 80 bid at 3.04 share the last 20.
BIDS = {
    "A": [(3.00, 50), (3.04, 40), (9.00, 500)],
    "B": [(3.02, 30)],
    "C": [(3.04, 20), (3.10, 40)],
    "D": [(3.04, 20)],
    "E": [(3.07, 10)],
}


def weekly(weeks):
    first = datetime.date(2025, 1, 7)
    return series_of(
        [
            (BIDS, {"date": first + datetime.timedelta(weeks=week), "days": days, "supply": 100})
            for week in range(weeks)
            for days in (91, 182)
        ],
        MILLIONS,
    )


@pytest.fixture(scope="module")
def result():
    return run_study(book_of(BIDS, MILLIONS, supply=100, days=91), QUICK).results[0]


def test_a_book_in_yields_is_tabled_in_yields_and_money_by_each_maturity():
    results = run_study(weekly(1), QUICK).results
    titles, *rows = as_text(auction_table(results, [True, True]))
    shown = [dict(zip((t.rstrip("*") for t in titles), row, strict=True)) for row in rows]
    assert [row["Stop-out (%)"] for row in shown] == ["3.04", "3.04"]
    assert [row["Average yield (%)"] for row in shown] == ["3.014", "3.014"]
    assert [row["Revenue (EUR)"] for row in shown] == ["99.3m", "98.5m"]
    assert " to " in shown[0]["Truthful gain (bp)"]
    assert not {"high", "low", "5%", "95%"} & {title.lower() for title in titles}


def test_a_range_is_one_cell_for_readers_and_two_for_a_spreadsheet():
    cells = [spanning([2, marked(-1, True)]), spanning([math.nan, 3]), spanning([math.nan] * 2)]
    contents = [Column("Gain", amount)], [[each] for each in cells]
    assert as_text(contents) == [["Gain"], ["−1.00 to 2.00*"], ["– to 3.00"], ["–"]]
    columns, rows = with_ends_apart(contents)
    assert ([each.title for each in columns], rows[0]) == (["Gain, from", "Gain, to"], [-1, 2])
    capped = [Column("Gain", amount)], [[Span(1, 2, True)], [Span(3, 3, True)]]
    assert as_text(capped) == [["Gain*"], ["1.00 to 2.00"], ["3.00"]]


@pytest.mark.parametrize(
    ("quoting", "money", "unit", "quantity"),
    [
        (MILLIONS, "EUR 2.84m", "EUR m", "EUR 310m"),
        (Quoting(currency="USD"), "USD 2.84", "", "310"),
        (Quoting(currency="GBP", per=100, unit=1e3), "GBP 2,840", "GBP thousands", "GBP 310,000"),
        (replace(MILLIONS, quote="rate"), "2.84", "EUR m", "EUR 310m"),
    ],
)
def test_a_currency_is_named_only_where_the_figure_is_in_it(quoting, money, unit, quantity):
    assert money_text(2.84, quoting) == money
    assert (quantity_unit(quoting), quantity_in_full(310, quoting)) == (unit, quantity)


def test_large_ticks_are_short_unless_that_would_lose_them():
    assert tick_labels([0, 1e8, 2e8], 1e8) == ["0", "100m", "200m"]
    assert tick_labels([1e9, 1.5e9], 5e8) == ["1.0bn", "1.5bn"]
    assert tick_labels([1_000_000, 1_000_005], 5) == ["1,000,000", "1,000,005"]


@pytest.mark.parametrize("days", [0.5, 6, 45, 200, 730, 9_000, 400_000])
@pytest.mark.parametrize("most", [2, 5, 12])
def test_date_ticks_are_few_distinct_and_in_view(days, most):
    low = day_number(datetime.date(2025, 1, 9)) - 0.25
    ticks = date_ticks(low, low + days, most)
    assert len({text for _, text in ticks}) == len(ticks) <= most
    assert all(low <= day <= low + days for day, _ in ticks)
    assert all(text.endswith(str(date_at(day).year)) for day, text in ticks)


def test_the_list_goes_by_security_and_year_with_the_latest_first():
    entries = outline(weekly(53).auctions)
    assert [(each.headings, each.label) for each in entries[:2]] == [
        (("91-day", "2026"), "6 Jan"),
        (("91-day", "2025"), "30 Dec"),
    ]
    assert len({each.auction.name for each in entries}) == 106
    undated = series_of([(BIDS, {})] * 3, Quoting())
    assert [each[:2] for each in outline(undated.auctions)] == [((), name) for name in undated]


def test_many_auctions_stand_on_their_dates_with_a_series_for_each_security():
    auctions = weekly(60).auctions
    places, days = np.arange(120.0), np.array([each.terms.days for each in auctions], dtype=float)
    names = {float(place): each.name for place, each in enumerate(auctions)}
    bars = Picture(x_label="", y_label="", series=[Series("", "bars", places, days)], x_names=names)
    short, long = on_dates(bars, auctions).series
    assert (short.label, set(short.y), long.label, set(long.y)) == (
        "91-day",
        {91},
        "182-day",
        {182},
    )
    assert date_at(short.x[1]) == datetime.date(2025, 1, 14)
    assert on_dates(bars, auctions[:100]) is bars

    ends = {each.name: (each.terms.date.day, -each.terms.date.month) for each in auctions}
    band = over_dates(auctions, ends, "").series[0]
    assert (band.y[:2].tolist(), band.upper[:2].tolist()) == ([-1, -2], [17.5, 14.5])


def test_a_far_off_step_does_not_squeeze_the_steps_that_mattered(result):
    prices, axis = decisive_prices(result, 0), PriceAxis(result.auction, as_yield=True)
    worst, best = axis(prices)
    assert best < 3.00 < 3.04 < worst < 3.2
    assert steps_beyond(result, 0, prices) == 1
    assert 90 < decisive_quantity(result, 0, prices) < 110
    assert axis(decisive_prices(result, 4))[0] > 3.07


@pytest.mark.parametrize("side", ["sale", "procurement"])
def test_a_capped_band_beyond_the_plot_is_drawn_from_what_is_firmly_known(side):
    sign = 1 if side == "sale" else -1
    bids = {name: [(100 + sign * 2, 10), (100, 10)] for name in "ABC"}
    book = book_of(bids, Quoting(side=side), supply=40)
    result = run_study(book, replace(QUICK, cells=1)).results[0]
    near, far = 100 + sign * np.tile([19.0, 3.0], 3), 100 + sign * np.tile([20.0, 5.0], 3)
    low, high = (near, far)[::sign]
    status = np.tile([STATUSES.index("capped"), STATUSES.index("ok")], 3)
    values = replace(result.values, low=low, high=high, _status=status)

    def shown(reach):
        drawn = band_in_view(result, values, 1, (100 - reach, 100 + reach))
        return [(sign * (end - 100)).tolist() for end in (drawn.low, drawn.high)[::sign]]

    assert shown(6) == [[19, 3, 3, 3, 19, 3], [20, 5] * 3]
    assert shown(25) == [[19, 3] * 3, [20, 5] * 3]


def test_a_bid_is_put_in_a_sentence(result):
    axis = PriceAxis(result.auction, as_yield=True)
    assert bidder_sentence(result, 0, axis).startswith("It won EUR 60m of the EUR 590m")
    assert bidder_sentence(result, 1, axis).startswith("It won all of the EUR 30m")
    assert bidder_sentence(result, 4, axis).endswith("missed the stop-out by 3.0 bp.")


@pytest.mark.parametrize("side", ["sale", "procurement"])
def test_the_gain_on_an_award_is_the_band_less_the_price_and_never_leans_on_the_cap(side):
    sign = 1 if side == "sale" else -1
    bids = {"A": [(100 + 4 * sign, 2), (100, 2)], "B": [(100 + sign, 4)], "C": [(100 - sign, 4)]}
    book = book_of(bids, Quoting(side=side), supply=8)
    result = run_study(book, replace(QUICK, cells=1)).results[0]
    values, axis = result.values, PriceAxis(result.auction)
    near, far = (values.bid + sign * np.array(gap) for gap in ([10, 1, 0, 0], [12, 3, 0, 0]))
    low, high = (near, far)[::sign]
    known = replace(values, low=low, high=high, _status=np.zeros(4, int), value_cap=100 + sign * 99)
    assert surplus_on_award(result, known, 0, axis) == pytest.approx((5.5, 7.5))
    capped = replace(known, _status=np.array([3, 0, 0, 0]))
    assert surplus_on_award(result, capped, 0, axis) == pytest.approx((0.5, math.inf))
