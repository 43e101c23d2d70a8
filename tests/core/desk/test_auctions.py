"""An auction's figures, ranks, demand and causes, against cases worked by hand."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from core.auction import Bond, Quoting
from core.desk.causes import causes_of
from core.desk.demand import demand_among
from core.desk.order import latest_auction
from core.desk.peers import peer_places, standing, standing_in
from core.desk.record import record_of
from core.results.tables.overview import auction_descriptions
from tests.desks import START, Desk
from tests.helpers import book_of, series_of

YIELDS = Quoting(quote="yield")
# Of 100, A wins 50 at 3.00, B 30 at 3.02, and the 80 bid at 3.04 share the last 20.
BIDS = {
    "A": [(3.00, 50), (3.04, 40)],
    "B": [(3.02, 30)],
    "C": [(3.04, 20), (3.10, 40)],
    "D": [(3.04, 20)],
}


def figures(bids, quoting=None, **terms):
    record = record_of(book_of(bids, quoting, **terms))
    return {name: own[0] for name, own in record.figures.items()} | {"unit": record.gauge.unit}


def weekly(auctions, quoting=None):
    dated = [
        (bids, {"date": START + datetime.timedelta(weeks=week), **terms})
        for week, (bids, terms) in enumerate(auctions)
    ]
    return series_of(dated, quoting)


def has(found, **expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-3)


def test_a_sale_of_bills_is_described_in_yields_and_basis_points():
    found = figures(BIDS, YIELDS, supply=100, days=91, reference=3.01)
    assert found["stop_out_quote"] == 3.04
    has(found, average_quote=3.014, spread=0.4, tail=2.6, cover=2, rationing=0.25, bidders=4)
    has(found, top_three_share=0.95, concentration=0.6**2 + 0.3**2 + 2 * 0.05**2, unit="bp")


def test_at_a_uniform_price_all_pay_the_stop_out_but_the_bids_still_have_a_tail():
    found = figures(BIDS, YIELDS, supply=100, days=91, reference=3.01, format="uniform")
    has(found, average_quote=3.04, spread=3, tail=2.6)


def test_a_procurement_in_prices_is_described_in_prices():
    offers = {"A": [(10, 6)], "B": [(12, 8)], "C": [(15, 6)]}
    found = figures(offers, Quoting(side="procurement"), supply=10, reference=11)
    has(found, stop_out_quote=12, average_quote=10.8, spread=-0.2, tail=1.2, unit="price")


def test_in_a_tender_for_funds_the_highest_rate_wins():
    bids = {"A": [(3.10, 6)], "B": [(3.05, 8)], "C": [(3.00, 6)]}
    found = figures(bids, Quoting(quote="rate"), supply=10, reference=3.06)
    has(found, stop_out_quote=3.05, average_quote=3.08, spread=2, tail=3, unit="bp")


def test_a_bond_bid_in_prices_keeps_its_quotes_and_has_gaps_in_yield():
    # A year's zero-coupon bond at 96 and 95 yields 4.1667% and 5.2632%.
    found = figures({"A": [(96, 5)], "B": [(95, 9)]}, supply=10, bond=Bond.zero(1), reference=96)
    has(found, stop_out_quote=95, average_quote=95.5, unit="bp")
    has(found, tail=1e4 * (100 / 95 - 100 / 96) / 2, spread=1e4 * (100 / 95.5 - 100 / 96))


def test_noncompetitive_bids_and_award_limits_move_the_margin():
    # 80 are left; A may win 40, so the 40 that C and D bid at 3.04 share 10.
    bids = BIDS | {"N": [(None, 20)]}
    found = figures(bids, YIELDS, supply=100, days=91, award_limit=40)
    has(found, cover=2.5, rationing=0.25, bidders=4, tail=(40 * 4 + 30 * 2) / 80)
    has(found, top_three_share=75 / 80)


@pytest.mark.parametrize("terms", [{}, {"supply": 100, "reserve": 2.9}])
def test_an_auction_that_sells_nothing_has_no_prices(terms):
    found = figures(BIDS, YIELDS, days=91, **terms)
    assert np.isnan([found[name] for name in ("stop_out_quote", "tail", "concentration")]).all()
    assert found["bidders"] == 4


def test_the_figures_agree_with_the_overview():
    record = record_of(Desk(weeks=5).book(0))
    rows = auction_descriptions(record.auctions)
    for name in ("tail", "cover", "bidders", "concentration", "top_three_share"):
        theirs = [row["tail_bp" if name == "tail" else name] for row in rows]
        assert record.figures[name] == pytest.approx(theirs, abs=1e-3)


def peers_by_name(book, count):
    record = record_of(book)
    names = [each.name for each in record.auctions]
    rows = peer_places(record, count)
    return {name: [names[i] for i in row if i >= 0] for name, row in zip(names, rows, strict=True)}


def test_peers_are_the_earlier_auctions_of_the_security_whatever_their_names_and_formats():
    days, securities = (9, 1, 5, 3, 7, None), "XXXYXX"
    terms = [
        {"supply": 9, "security": name, "date": day and datetime.date(2025, 1, day)}
        for day, name in zip(days, securities, strict=True)
    ]
    terms[2]["format"] = "uniform"
    book = series_of([(BIDS, own) for own in terms])
    expected = {"T0": ["T4", "T2"], "T4": ["T2", "T1"], "T2": ["T1"], "T1": [], "T3": [], "T5": []}
    assert peers_by_name(book, 2) == expected
    assert latest_auction(book.auctions).name == "T0"


def test_bills_that_are_each_named_apart_go_by_their_maturity():
    terms = [{"supply": 9, "security": f"ISIN{n}", "days": (91, 182)[n % 2]} for n in range(4)]
    book = weekly([(BIDS, own) for own in terms], YIELDS)
    assert record_of(book).tenors == ("91-day", "182-day") * 2
    assert peers_by_name(book, 20)["T3"] == ["T1"]


def test_ranks_and_quartiles_agree_with_a_plain_count():
    values = np.random.default_rng(0).integers(0, 9, 40).astype(float)
    values[[3, 17, 30]] = np.nan
    found = standing(values, peer_places(record_of(weekly([(BIDS, {})] * 40)), 10))
    assert np.isnan(found.rank[[0, 17]]).all()
    for place in set(range(1, 40)) - {3, 17, 30}:
        peers = [v for v in values[max(place - 10, 0) : place] if v == v]
        assert found.rank[place] == 1 + sum(v > values[place] for v in peers)
        quartiles = found.first_quartile[place], found.median[place], found.third_quartile[place]
        assert quartiles == pytest.approx(np.percentile(peers, [25, 50, 75]))


@pytest.mark.parametrize(
    ("values", "is_record", "is_unusual"),
    [
        ([1, 2, 3, 4, 5, 8], True, False),
        ([1, 2, 3, 4, 5, 8.1], True, True),
        ([1, 2, 3, 4, 99], False, False),
        ([8, 8, 8, 8, 8, 8], False, False),
        ([8, 8, 8, 8, 8, 7], True, True),
        ([8, 8, 8, 8, 7, 7], False, False),
    ],
)
def test_what_counts_as_unusual(values, is_record, is_unusual):
    found = standing(np.array(values, float), np.tile(range(len(values) - 1), (len(values), 1)))
    assert (found.is_record[-1], found.is_unusual[-1]) == (is_record, is_unusual)


@pytest.mark.parametrize(
    ("figure", "price", "amount", "terms", "is_unusual"),
    [
        ("cover", 50, 204, {}, False),
        ("cover", 50, 220, {}, True),
        ("stop_out_quote", 51, 200, {}, True),
        ("stop_out_quote", 51, 200, {"reference": 51}, False),
    ],
)
def test_trifles_and_the_markets_own_moves_are_not_unusual(
    figure, price, amount, terms, is_unusual
):
    usual = {"A": [(50, 200)]}, {"supply": 100}
    record = record_of(weekly([usual] * 5 + [({"A": [(price, amount)]}, {"supply": 100, **terms})]))
    assert standing_in(record, figure, peer_places(record, 20)).is_unusual[-1] == is_unusual


def test_demand_is_measured_from_each_reference_and_supply():
    peers = [
        ({"A": [(3 + week + 0.01 * week, 150)]}, {"supply": 100, "reference": 3 + week})
        for week in range(3)
    ]
    auctions = [*peers, (BIDS, {"supply": 50, "reference": 3.01})]
    record = record_of(weekly([(bids, own | {"days": 91}) for bids, own in auctions], YIELDS))
    found = demand_among(record, 3, [0, 1, 2])
    assert found.edges.tolist() == [0, 1, 1.6, 3.2, 4]
    assert found.heights == pytest.approx([-1, 1, 3, 9])
    assert found.band[:, found.grid == 1].ravel() == pytest.approx([2, 1, 0])
    assert np.isposinf(found.band[:, found.grid > 1.51]).all()


@pytest.mark.parametrize("side", ["sale", "procurement"])
@pytest.mark.parametrize(
    ("shortfall", "shading", "cause", "extra"),
    [
        (4, (1, 2), "values", (-1, 1)),
        (4, (5, 6), "shading", (3, 5)),
        (4, (2, 5), "cannot-tell", (0, 4)),
        (4, (1, np.inf), "cannot-tell", (-1, np.inf)),
        (-4, (-3, -2), "shading", (-5, -3)),
        (0, (5, 6), "usual", (3, 5)),
        (4, (np.nan, np.nan), "not-estimated", (np.nan, np.nan)),
    ],
)
def test_a_cause_is_named_only_if_the_whole_band_agrees(side, shortfall, shading, cause, extra):
    quoting = Quoting(side=side)
    # The market drifts by 10 a week, which the reference takes out. Peers shade by 1 to 2.
    prices = [100 + 10 * week - quoting.sign * shortfall * (week == 6) for week in range(7)]
    auctions = [
        (
            {"A": [(price, 5), (price - quoting.sign, 5)]},
            {"supply": 4, "reference": 100 + 10 * week},
        )
        for week, price in enumerate(prices)
    ]
    record = record_of(weekly(auctions, quoting))
    band = np.array([(1, 2)] * 6 + [shading], dtype=float)
    found = causes_of(record, peer_places(record, 20), band, band)
    assert (found.cause[4], found.cause[6], found.shortfall[6]) == ("few-peers", cause, shortfall)
    assert (found.shading_low[6], found.shading_high[6]) == pytest.approx(extra, nan_ok=True)


def test_a_gap_in_price_becomes_basis_points_at_the_stop_out():
    book = book_of(BIDS, replace(YIELDS, tick=0.001), supply=100, days=73)
    # P = 100 / (1 + y / 5), so dy/dP = 5 (1 + y / 5)² / 100.
    slope = 1e4 * 5 * (1 + 0.0304 / 5) ** 2 / 100
    assert record_of(book).figures["reading_per_price"][0] == pytest.approx(slope, rel=1e-5)
