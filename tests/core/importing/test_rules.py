"""Award limits, totals of non-competitive bids, lots and the hybrid format's names in files."""

import numpy as np
import pytest

from core.auction import clear
from core.errors import InputError
from core.importing import Recipe
from tests.helpers import read, refusal, said, workbook

TERMS = "Amount offered,1000\nFormat,uniform\n"
BIDS = "Bidder,Price,Amount\nA,99.3,300\nA,99.28,300\nB,99.25,300\nC,99.2,300\nD,99.15,300\n"
HEADER, *ROWS = (line.split(",") for line in BIDS.splitlines())
FIRST, SECOND = ([[name, *row] for row in ROWS] for name in ("A1", "A2"))
KEYED = ["Auction", *HEADER]
NONE = np.inf


def above(line):
    return f"{TERMS}{line}\n\n{BIDS}"


def below(line):
    return f"{TERMS}\n{BIDS}{line}\n"


def beside(header, cells):
    rows = zip(BIDS.splitlines(), [header, *cells], strict=True)
    return TERMS + "\n" + "".join(f"{row},{cell}\n" for row, cell in rows)


def limits(reading):
    return [a.quantity(a.limit_lots[a.competitors]).tolist() for a in reading.book.auctions]


def unpriced(reading):
    return [(line.auction, line.bidder, line.quantity) for line in reading.lines if not line.quote]


@pytest.mark.parametrize(
    "text",
    [
        above("Maximum award,350"),
        above("Max. award per bidder: 35%"),
        above("Award limit (%),35"),
        above("Award cap,0.35"),
        above("Single-bidder limit,35% of the offering"),
        above("Limit per dealer,350 per dealer"),
        above("No bidder may be awarded more than 35% of the offering."),
        above("Plafond d'adjudication par soumissionnaire,35 %"),
        above("Höchstzuteilung je Bieter,350"),
        above("Adjudicación máxima por entidad,350"),
        above("Katılımcı başına azami tahsis,%35"),
        above("기관별 낙찰한도,35%"),
        below("Maximum award,350"),
        below("Note: no bidder may win more than 35%"),
        beside("Max award %", [35] * 5),
    ],
)
def test_a_limit_for_all_is_read_said_and_moves_the_stop_out(text):
    reading = read(text)
    assert clear(reading.book.auctions[0]).awards.tolist() == [350, 300, 300, 50]
    assert "Award limit: one bidder may win at most 35" in said(reading, "note")
    assert said(reading) == ""


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("Maximum award,350 million", "Maximum award"),
        ("Maximum award,350,35%", "Maximum award"),
        ("Maximum bid,350", "Maximum bid"),
        ("No dealer may win more than 350.", "No dealer"),
        ("Limit,350", "Limit"),
        ("Max daily award limit,350", "Max daily"),
        ("Non-competitive,10%", "Non-competitive"),
        ("Reserved for non-competitive bids,100", "Reserved for"),
    ],
)
def test_what_may_be_a_rule_is_never_passed_over_in_silence(line, named):
    reading = read(above(line))
    assert (limits(reading), unpriced(reading)) == ([[NONE] * 4], [])
    assert f"'{named}" in said(reading)


@pytest.mark.parametrize(
    "line",
    [
        "Maximum award,none",
        "Maximum number of bids per bidder,5",
        "Maximum accepted price,99.3",
        "Allotted at the maximum,45%",
        "Number of non-competitive bids,12",
        "Non-competitive price,99.2",
        "Non-competitive,0",
    ],
)
def test_other_facts_are_no_rules(line):
    reading = read(above(line))
    assert (limits(reading), unpriced(reading), said(reading)) == ([[NONE] * 4], [], "")


def test_a_column_gives_bidders_their_own_limits_in_place_of_the_general_one():
    own = beside("Award limit", [500, "", "20%", "", ""])
    assert limits(read(own)) == [[500, 200, NONE, NONE]]
    assert limits(read("Maximum award,35%\n" + own)) == [[500, 200, 350, 350]]
    assert "first row" in said(read(beside("Award limit", [350, "", "", "", ""])))
    assert "two values" in refusal(beside("Award limit", [350, 300, "", "", ""]))


def test_other_sheets_give_rules_by_auction_by_bidder_or_for_all():
    def with_sheet(rows):
        return read(workbook({"Bids": [KEYED, *FIRST, *SECOND], "More": rows}), supply=1000)

    header = ["Auction", "Maximum award", "Non-competitive"]
    terms = with_sheet([header, ["A1", "35%", 100], ["A2", 300, 50]])
    assert limits(terms) == [[350] * 4, [300] * 4]
    assert unpriced(terms) == [("A1", "Non-competitive", 100), ("A2", "Non-competitive", 50)]
    assert limits(with_sheet([["Maximum award", "35%"]])) == [[350] * 4] * 2
    dealers = with_sheet([["Dealer", "Award limit"], ["A", "35%"], ["Bee", 100]])
    assert limits(dealers) == [[350, NONE, NONE, NONE]] * 2
    assert "'Bee' has an award limit, but no bid" in said(dealers)
    assert "'Limit' may limit" in said(with_sheet([["Dealer", "Limit"], ["A", 350]]))


def test_a_rule_among_the_bids_belongs_to_the_auction_that_its_row_names():
    rows = [KEYED, *FIRST, ["A1", "Total non-competitive", None, 100], *SECOND]
    reading = read(workbook([*rows, ["A2", "Maximum award", None, 400]]), supply=1000)
    assert unpriced(reading) == [("A1", "Non-competitive", 100)]
    assert limits(reading) == [[NONE] * 4, [400] * 4]
    assert "but not: A1" in said(reading)


def test_a_limit_above_the_first_auction_holds_for_all_but_a_total_does_not():
    text = f"Maximum award,35%\nAuction,A1\nNon-competitive,100\n{BIDS}\nAuction,A2\n{BIDS}"
    reading = read(text, supply=1000)
    assert limits(reading) == [[350] * 4] * 2
    assert unpriced(reading) == [("A1", "Non-competitive", 100)]


def test_rules_under_a_matrix_are_not_taken_for_bids_or_for_everyones():
    across = read("Price,A,B,C\n99.3,600,,\n99.25,,300,\n99.2,,,300\nAward limit,,200,\n")
    assert limits(across) == [[NONE] * 3]
    assert "'Award limit' may limit" in said(across)
    down = read("Bidder,99.3,99.25,99.2\nA,600,,\nB,,300,\nC,,,300\nNon-competitive,100\n")
    assert unpriced(down) == [("1", "Non-competitive", 100)]


@pytest.mark.parametrize("limit", [350, "350", "35%", 0.35])
def test_a_recipe_gives_a_limit_where_the_file_has_none(limit):
    recipe = Recipe(award_limit=limit)
    assert Recipe.from_json(recipe.to_json()) == recipe
    assert limits(read(above(""), award_limit=limit)) == [[350] * 4]
    assert "in place of" in said(read(above("Maximum award,400"), award_limit=limit))


def test_limits_that_make_no_sense_are_refused_or_reported():
    for limit in ("a third", 0, "101%", "nan", True):
        with pytest.raises(InputError, match="The award limit must be"):
            Recipe(award_limit=limit)
    assert "B3 (line 3): 'Maximum award' must be at most" in refusal(above("Maximum award,135%"))
    assert "no longer cover the supply" in said(read(above("Maximum award,35")))
    assert limits(read(above("Maximum award,35"), columns={"award_limit": []})) == [[NONE] * 4]


@pytest.mark.parametrize(
    "text",
    [
        above("Non-competitive,150"),
        above("of which non-competitive tenders: 150"),
        above("Non-competitive accepted,150\nNon-competitive tendered,200"),
        above("Offres non compétitives,150"),
        above("Gebote ohne Kursangabe,150"),
        below("Total non-competitive,,150"),
        beside("Non-competitive total", [150] * 5),
        beside("Non-competitive", [150] * 5),
        "Competitive amount offered,850\nFormat,uniform\nNon-competitive,150\n\n" + BIDS,
    ],
)
def test_a_noncompetitive_total_is_taken_from_the_supply(text):
    reading = read(text)
    clearing = clear(reading.book.auctions[0])
    assert (clearing.stop_out, clearing.sold) == (99.25, 1000)
    assert "no bidder named take 150" in said(reading, "note")


@pytest.mark.parametrize(
    ("total", "rest", "warning"),
    [(40, [], ""), (100, [60], "leaves 60 unnamed"), (30, [], "The listed bids are used")],
)
def test_a_total_includes_the_bids_that_are_listed(total, rest, warning):
    listed = "A,non-competitive,40"
    stated = read(below(f"{listed}\nTotal non-competitive,,{total}"))
    for reading in (stated, read(below(listed), noncompetitive_total=total)):
        assert [line[2] for line in unpriced(reading)] == [40, *rest]
        assert warning in said(reading)
        assert bool(warning) == bool(said(reading))


def test_awards_may_be_rounded_to_a_stated_lot_and_no_further():
    # Pro rata, B and C would get 133.3 and 66.7.
    text = "Bidder,Price,Amount,Awarded\nA,99.3,301,301\nB,99.2,200,{}\nC,99.2,100,{}\n"
    checks = [
        read(title + text.format(*awards), supply=501).awards.reproduced
        for title, awards in [
            ("", (125, 75)),
            ("Allotment unit,25\n", (125, 75)),
            ("Allotment unit,25\n", (100, 100)),
            ("Allotment unit,25\n", (128, 72)),
        ]
    ]
    assert checks == [0, 1, 0, 0]


def test_a_supply_from_awards_has_the_unnamed_total_in_it():
    text = "Non-competitive,50\n\nBidder,Price,Amount,Awarded\nA,99.3,300,300\nB,99.2,200,100\n"
    reading = read(text, supply_from_awards=True)
    assert (reading.book.auctions[0].supply, reading.awards.reproduced) == (450, 1)


@pytest.mark.parametrize(
    "name",
    ["Modified Dutch", "Spanish", "hybrid", "Subasta española", "holandesa modificada", "híbrido"],
)
def test_names_of_the_hybrid_format(name):
    reading = read(beside("Auction method", [name] * 5))
    assert (reading.book.auctions[0].format, said(reading)) == ("hybrid", "")


def test_the_hybrids_mean_is_rounded_on_request_and_the_review_says_so():
    # 300 win at each of 99.3, 99.28 and 99.25, and 100 at 99.2: the mean is 99.269.
    text = f"Amount offered,1000\n\n{BIDS}"
    reading = read(text, format="hybrid", mean_decimals=2, per=100)
    assert clear(reading.book.auctions[0]).payments[0] == pytest.approx(6 * 99.27)
    assert any("price is rounded up to 2 decimals" in each.message for each in reading.findings)
    assert "has no effect" in said(read(text, format="uniform", mean_decimals=2))
    with pytest.raises(InputError, match="from 0 to 8"):
        Recipe(mean_decimals=-1)


def test_a_name_that_may_mean_another_format_is_reported_or_asked_about():
    mixed = read(f"Format,mixed\n\n{BIDS}")
    assert mixed.book.auctions[0].format == "hybrid"
    assert "may mean another" in said(mixed)
    for name, side in (("Modified American", "sale"), ("Modified Dutch", "procurement")):
        text = f"Format,{name}\n\n{BIDS}"
        assert "--format" in refusal(text, side=side)
        assert read(text, side=side, format="uniform").book.auctions[0].format == "uniform"
