"""An auction's note says where the bids cannot show a value."""

import pytest

from core.auction import Quoting, clear
from core.caveats.notes import PIVOTAL
from core.display.benchmarks import answer
from core.study import Settings, run_study
from tests.helpers import auction_of, book_of, read, real_file

QUICK = Settings(bootstrap=0, ex_ante_draws=0)
OFFERS = {
    "A": [(40, 3), (42, 3)],
    "B": [(41, 2), (43, 2)],
    "C": [(40, 1), (44, 3)],
    "D": [(42, 2), (45, 2)],
}


def study_of(offers, **terms):
    return run_study(book_of(offers, Quoting(side="procurement"), format="uniform", **terms), QUICK)


@pytest.mark.parametrize(("supply", "is_pivotal"), [(12, False), (13, True), (19, False)])
def test_a_bidder_is_pivotal_if_the_others_cannot_cover_what_all_can(supply, is_pivotal):
    study = study_of(OFFERS, supply=supply)
    assert (PIVOTAL in study["1"].notes) == is_pivotal
    assert ("In 1 auction a bidder is pivotal" in answer(study).caveat) == is_pivotal


@pytest.mark.parametrize(
    ("last", "reserve", "said"),
    [(46, 50, None), (50, 50, "bid at the reserve"), (500, None, "as bids at a price cap do")],
)
def test_bids_at_a_cap_are_pointed_out_whether_or_not_it_is_stated(last, reserve, said):
    notes = study_of(OFFERS | {"E": [(last, 1)]}, supply=8, reserve=reserve)["1"].notes
    found = [each for each in notes if "not identified" in each]
    assert [said in each for each in found] == ([True] if said else [])


def test_where_no_competitive_bid_wins_the_awards_are_still_numbers():
    assert clear(auction_of(OFFERS, supply=5, reserve=99)).awards.tolist() == [0, 0, 0, 0]
    assert clear(auction_of(OFFERS | {"E": [(None, 9)]}, supply=5)).awards.tolist()[-2:] == [0, 5]


def test_the_classrooms_peak_hours_are_the_pivotal_ones():
    book = read(real_file("esg-classroom-both-formats.csv"), side="procurement").book
    results = run_study(book, QUICK).results
    assert all((PIVOTAL in each.notes) == ("-H3-" in each.auction.name) for each in results)
