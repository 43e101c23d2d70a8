"""Hybrid and limited clearing, against examples worked by hand and on random bids."""

from dataclasses import replace

import numpy as np
import pytest

from core.auction import FORMATS, BidderFacts, BidLine, Quoting, Terms, clear, make_book
from core.auction.clearing import filled_as_admitted, noncompetitive_price
from core.errors import InputError
from tests.helpers import auction_of, random_bids

BIDS = {"A": [(12, 2), (9, 4)], "B": [(11, 2)], "C": [(10, 4)]}


def test_hybrid_winners_pay_no_more_than_the_mean_which_noncompetitive_bids_pay():
    # 2 units win at each of 12, 11 and 10, so the mean is 11.
    auction = auction_of(BIDS | {"D": [(None, 2)]}, format="hybrid", supply=8)
    clearing = clear(auction)
    assert clearing.payments.tolist() == [22, 22, 20, 22]
    assert (clearing.stop_out, noncompetitive_price(auction, clearing)) == (10, 11)
    assert clearing.average_price == pytest.approx(86 / 8)


def test_hybrid_sellers_get_no_less_than_the_mean():
    # 4 units win at 9 and 2 at 10, so the mean is 9⅓.
    clearing = clear(auction_of(BIDS, Quoting(side="procurement"), format="hybrid", supply=6))
    assert clearing.payments == pytest.approx([4 * 28 / 3, 0, 20])


@pytest.mark.parametrize(("side", "yields"), [("sale", [20, 30]), ("procurement", [10, 20])])
def test_hybrid_auctions_in_yields_average_the_yields(side, yields):
    bids, quoting = {"A": [(10, 100)], "B": [(30, 100)]}, Quoting(quote="yield", side=side)
    clearing = clear(auction_of(bids, quoting, format="hybrid", supply=200, days=365))
    assert clearing.payments == pytest.approx(100 / (1 + np.array(yields) / 100), rel=1e-12)


@pytest.mark.parametrize("decimals", [3, 3.0, np.int64(3)])
def test_the_spanish_treasury_rounds_the_mean_price_up(decimals):
    # The mean is 99.1233…, which the best bid and the non-competitive one pay rounded.
    bids = {"A": [(99.13, 100)], "B": [(99.12, 200)], "D": [(None, 100)]}
    auction = auction_of(
        bids, Quoting(per=100), format="hybrid", supply=400, mean_decimals=decimals
    )
    assert clear(auction).payments == pytest.approx([99.124, 2 * 99.12, 99.124], rel=1e-14)
    assert noncompetitive_price(auction, clear(auction)) == 99.124


@pytest.mark.parametrize("side", ["sale", "procurement"])
@pytest.mark.parametrize(("quote", "least"), [("price", 99_120), ("yield", 3450), ("discount", -3)])
def test_a_rounded_mean_is_that_of_whole_numbers_in_the_auctioneers_favour(quote, least, side):
    random, quoting = np.random.default_rng(5), Quoting(quote=quote, side=side, per=100, tick=0.001)
    wins_high, exact = (quote == "price") == (side == "sale"), 0
    for _ in range(60):
        ticks, sizes = least + random.integers(0, 7, 3), random.integers(1, 4, 3)
        bids = {name: [(t / 1000, s)] for name, t, s in zip("ABC", ticks, sizes, strict=True)}
        terms = {"format": "hybrid", "supply": sizes.sum(), "days": 91, "mean_decimals": 3}
        mean, rest = divmod(ticks @ sizes, sizes.sum())
        exact += rest == 0
        paid = np.minimum(ticks, mean + (rest > 0)) if wins_high else np.maximum(ticks, mean)
        prices = {
            "price": paid / 1000,
            "yield": 100 / (1 + paid / 1e5 * 91 / 365),
            "discount": 100 * (1 - paid / 1e5 * 91 / 360),
        }[quote]
        payments = clear(auction_of(bids, quoting, **terms)).payments
        assert payments == pytest.approx(prices * sizes / 100, rel=1e-13)
    assert 5 < exact < 55


@pytest.mark.parametrize("limit", [{"award_limit": 3}, {"award_limit_share": 3 / 8}])
def test_a_limit_cuts_the_worst_prices_first_and_ties_share_what_counts(limit):
    bids = {"A": [(12, 2), (10, 6), (9, 2)], "B": [(11, 2)], "C": [(10, 2)], "D": [(10, 8)]}
    auction = auction_of(bids, supply=8, **limit)
    clearing, admitted = clear(auction), auction.admitted()
    # At 10, the 4 units left go to 1 of A's, 2 of C's and 3 of D's.
    assert clearing.awards == pytest.approx([2 + 2 / 3, 2, 4 / 3, 2])
    assert clearing.filled == pytest.approx([1, 1 / 9, 0, 1, 2 / 3, 1 / 4])
    assert admitted.quantity(admitted.lots).tolist() == [2, 1, 2, 2, 3]
    assert admitted.at_limit.tolist() == [False, True, False, False, True]
    assert (
        filled_as_admitted(auction, clearing, admitted).tolist() == clear(admitted).filled.tolist()
    )


def test_a_limit_can_leave_an_auction_uncovered_at_the_worst_bid_that_counts():
    clearing = clear(auction_of(BIDS, format="uniform", supply=8, award_limit=2))
    assert (clearing.undersubscribed, clearing.stop_out, clearing.sold) == (True, 10, 6)


def test_a_bidders_own_limit_replaces_the_auctions_and_noncompetitive_bids_are_free_of_it():
    lines = [BidLine("1", name, *step) for name, steps in BIDS.items() for step in steps]
    book = make_book(
        [*lines, BidLine("1", "B", None, 3)],
        Terms(format="uniform", supply=20, award_limit=1.5, award_limit_share=0.5),
        bidder_facts={("1", "A"): BidderFacts(award_limit=5)},
    )
    assert clear(book["1"]).awards.tolist() == [5, 4.5, 1.5]


def test_a_limit_that_cuts_no_bid_leaves_the_lot_alone():
    assert auction_of(BIDS, supply=6, award_limit=6.37).lot == 2


@pytest.mark.parametrize(
    "terms",
    [
        {"award_limit": 0},
        {"award_limit_share": 35},
        {"award_lot": float("nan")},
        {"mean_decimals": 2.5},
    ],
)
def test_rules_that_make_no_sense_are_refused(terms):
    with pytest.raises(
        InputError, match=r"Auction 1: the (award limit|lot of awards|mean's decimals)"
    ):
        auction_of(BIDS, supply=6, **terms)


@pytest.mark.parametrize("quote", ["price", "yield", "discount"])
@pytest.mark.parametrize("side", ["sale", "procurement"])
def test_awards_keep_to_supply_and_limits_and_hybrid_revenue_lies_between(quote, side):
    quoting, random = Quoting(quote=quote, side=side), np.random.default_rng(1)
    for seed in range(25):
        bids, supply = random_bids(seed), int(random.integers(3, 16))
        share, unpriced = random.choice([1, 0.5, 0.35, 1 / 3, 0.1]), int(random.integers(1, 3))
        terms = {"supply": supply, "days": 182, "award_limit_share": share}
        auction = auction_of(bids | {"N": [(None, unpriced)]}, quoting, **terms)
        paid, uniform, hybrid = (
            clear(replace(auction, terms=replace(auction.terms, format=name))) for name in FORMATS
        )
        counted = np.minimum([sum(q for _, q in own) for own in bids.values()], share * supply)
        assert hybrid.sold == pytest.approx(min(supply, counted.sum() + unpriced))
        assert np.all(hybrid.awards[:-1] <= counted * (1 + 1e-12))
        assert hybrid.awards.tolist() == paid.awards.tolist() == uniform.awards.tolist()
        # Of competitive bids: in a purchase, the price of a mean yield can undercut a mean price.
        revenues = [each.payments[:-1].sum() * quoting.sign for each in (uniform, hybrid, paid)]
        assert np.all(np.diff(revenues) >= -1e-9)
        assert hybrid.revenue * quoting.price_unit == pytest.approx(
            hybrid.average_price * hybrid.sold
        )
