from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.auction import Quoting, clear
from core.errors import InputError
from tests.helpers import SWISS_COLUMNS, auction_of, random_bids, read, real_file, rows_of

BIDS = {"A": [(10, 30), (8, 30)], "B": [(9, 40), (8, 10)], "C": [(7, 50)]}


@pytest.mark.parametrize(
    ("format", "payments"), [("discriminatory", [420, 400, 0]), ("uniform", [360, 360, 0])]
)
def test_ties_at_the_stop_out_share_pro_rata(format, payments):
    clearing = clear(auction_of(BIDS, supply=90, format=format))
    assert (clearing.stop_out, clearing.rationing) == (8, 0.5)
    assert clearing.awards.tolist() == [45, 45, 0]
    assert clearing.payments.tolist() == payments


def test_demand_that_just_meets_supply_stops_there():
    bids = {"A": [(10, 0.1)], "B": [(9, 0.7)], "C": [(8, 5)]}
    assert clear(auction_of(bids, supply=0.8)).stop_out == 9


@pytest.mark.parametrize(
    ("reserve", "stop_out", "sold"), [(None, 7, 160), (8.5, 8.5, 70), (8, 8, 110)]
)
def test_undersubscription_fills_all_admitted_bids_at_the_floor(reserve, stop_out, sold):
    clearing = clear(auction_of(BIDS, supply=500, reserve=reserve, format="uniform"))
    assert clearing.undersubscribed
    assert (clearing.stop_out, clearing.sold, clearing.revenue) == (stop_out, sold, stop_out * sold)


@pytest.mark.parametrize(("format", "price"), [("discriminatory", 820 / 90), ("uniform", 8)])
def test_noncompetitive_bids_come_first_and_pay_the_average(format, price):
    clearing = clear(auction_of({**BIDS, "D": [(None, 10)]}, supply=100, format=format))
    assert clearing.awards.tolist() == [45, 45, 0, 10]
    assert clearing.payments[3] == pytest.approx(10 * price)


def test_a_procurement_buys_from_the_cheapest():
    clearing = clear(auction_of(BIDS, Quoting(side="procurement"), supply=70))
    assert (clearing.stop_out, clearing.revenue) == (8, 510)
    assert clearing.awards.tolist() == [15, 5, 50]


def test_the_lowest_yield_wins():
    bids = {"A": [(3.1, 100)], "B": [(3.0, 100)]}
    clearing = clear(auction_of(bids, Quoting(quote="yield"), supply=100, days=365))
    assert clearing.awards.tolist() == [0, 100]
    assert clearing.revenue == pytest.approx(100 / 1.03)


@given(st.integers(0, 10**6), st.integers(1, 30))
def test_the_stop_out_is_the_price_of_the_last_unit_in_line(seed, supply):
    bids = random_bids(seed)
    units = sorted((p for bid in bids.values() for p, q in bid for _ in range(q)), reverse=True)
    clearing = clear(auction_of(bids, supply=supply))
    assert clearing.stop_out == units[:supply][-1]
    assert clearing.revenue == pytest.approx(sum(units[:supply]))


@pytest.mark.parametrize("quantity", [0, -1, np.nan, np.inf])
def test_a_quantity_must_be_above_zero(quantity):
    with pytest.raises(InputError, match="bidder A: the quantity"):
        auction_of({"A": [(1, quantity)]})


def test_the_ecb_tender_clears_as_published():
    reading = read(real_file("ecb-tender.csv"), quote="rate", supply=94, format="discriminatory")
    clearing = clear(reading.book.auctions[0])
    assert (clearing.stop_out, clearing.rationing) == (3.05, 0.4)
    assert clearing.awards == pytest.approx([14, 34, 46])


def test_the_swiss_auctions_clear_to_their_published_awards():
    path = real_file("swiss-import-quota.csv")
    published = defaultdict(float)
    for row in rows_of(path):
        published[row["auction"], row["bidder"]] += float(row["qr"])
    reading = read(path, columns=SWISS_COLUMNS, per=100, format="discriminatory")
    ours = {
        (auction.name, bidder): award
        for auction in reading.book.auctions
        for bidder, award in zip(auction.bidders, clear(auction).awards, strict=True)
    }
    assert ours == pytest.approx(published, abs=2)
    assert (reading.awards.auctions, reading.awards.reproduced) == (40, 40)
    known = reading.book["29775"]
    assert (len(known.bidders), clear(known).stop_out) == (77, 689)
    # The published revenue adds up payments that were each rounded to five centimes.
    due = [int(r["pb"]) * int(r["qr"]) / 100 for r in rows_of(path) if r["auction"] == "29775"]
    assert sum(round(payment * 20) / 20 for payment in due) == pytest.approx(1_406_352.55, abs=1e-3)
    assert clear(known).revenue == pytest.approx(sum(due), abs=1e-3)
