from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from core.auction import BidLine, Edits, Quoting, clear
from core.auction.notes import tick_doubt, tick_note
from core.errors import InputError
from core.importing import Recipe, combine, read_bids
from core.project import Project
from core.study import Settings, WhatIf, run_study, what_if
from tests.helpers import DATA, book_of, random_bids, read, refusal, said, series_of

POINTS = Settings(pool="own", bootstrap=0, ex_ante_draws=0)


def lines(*quotes, auction="1", header="auction,bidder,price,quantity"):
    return "\n".join([header, *(f"{auction},B{i},{quote},1" for i, quote in enumerate(quotes)), ""])


def above_stop_out(result):
    prices = [
        *result.values.low,
        *result.values.high,
        *result.comparison.interval("truthful_price"),
    ]
    return np.array([*prices, result.clearing.average_price]) - result.clearing.stop_out


def assert_same_in_money(one, other):
    for mine, theirs in zip(one.results, other.results, strict=True):
        assert mine.comparison.verdict == theirs.comparison.verdict
        assert above_stop_out(mine) == pytest.approx(above_stop_out(theirs), abs=1e-7)


@pytest.mark.parametrize(
    ("quotes", "tick"),
    [
        ((99.01, 99.51, 100.51), 0.5),
        ((99, 99.5), 0.5),
        ((-0.35, -0.1, 0.4), 0.25),
        ((0.1 + 0.2, 0.5, 1.1), 0.2),
        ((99 + 1 / 256, 99 + 3 / 256), 1 / 128),
        ((99,), 0.01),
        ((0,), 0.01),
        ((98.1234,), 0.01),
    ],
)
@pytest.mark.parametrize(
    "quoting", [Quoting(), Quoting(side="procurement"), Quoting(quote="yield")]
)
def test_the_tick_divides_the_differences_and_every_quote_comes_back(quotes, tick, quoting):
    book = book_of({f"B{i}": [(quote, 1)] for i, quote in enumerate(quotes)}, quoting, days=91)
    [auction] = book.auctions
    assert book.tick == tick
    assert auction.scale.quote(auction.level).tolist() == [round(each, 10) for each in quotes]
    assert list(map(auction.scale.level, quotes)) == auction.level.tolist()
    assert all(round(q, auction.scale.decimals) == round(q, 10) for q in quotes)


def test_books_that_differ_by_a_constant_agree():
    books = [
        read_bids(DATA / f"edge/{name}.csv", Recipe(format="discriminatory")).book
        for name in ("round", "round-shifted")
    ]
    assert_same_in_money(*(run_study(book, POINTS) for book in books))
    assert "inferred from only 2 different prices" in tick_note(books[1])


@pytest.mark.parametrize(
    ("format", "side", "tick"),
    [
        ("discriminatory", "sale", None),
        ("uniform", "procurement", None),
        ("uniform", "sale", 0.125),
    ],
)
def test_a_shift_changes_nothing_with_reserves_references_and_pools(format, side, tick):
    def study(shift):
        auctions = [
            (
                {
                    name: [(90 + (price + seed) / 4 + shift, size) for price, size in steps]
                    for name, steps in random_bids(seed, bidders=5).items()
                },
                {
                    "format": format,
                    "supply": 9,
                    "reserve": (92.6 if side == "sale" else 93.7) + seed / 4 + shift,
                    "reference": 93.1 + seed / 4 + shift,
                },
            )
            for seed in range(3)
        ]
        book = series_of(auctions, Quoting(side=side, tick=tick))
        return run_study(book, replace(POINTS, pool="all"))

    plain = study(0)
    for shift in (0.013, -7.3):
        assert_same_in_money(plain, study(shift))


def test_one_price_cannot_tell_the_tick_and_says_so():
    reading = read_bids(DATA / "edge/one-price.csv", Recipe(format="discriminatory"))
    assert "cannot tell the tick. It is assumed to be 0.01" in said(reading)
    for result in run_study(reading.book, POINTS).results:
        assert 99 <= result.values.high.max() < 99.1
    stated = read_bids(DATA / "edge/one-price.csv", Recipe(tick=0.5))
    assert (stated.book.tick, tick_doubt(stated.book)) == (0.5, None)
    assert "tick" not in said(stated)


def test_a_move_between_fixed_prices_is_not_a_tick():
    book = series_of([({"A": [(price, 1)], "B": [(price, 1)]}, {}) for price in (99, 95)])
    assert book.tick == 0.01
    assert "cannot tell" in tick_doubt(book)


def test_a_stated_tick_names_the_cell_of_a_bid_off_its_grid():
    assert read(lines(99.01, 99.51), tick=0.25).book.auctions[0].scale.offset == Fraction(1, 100)
    message = refusal(lines(99.013, 99.01, 99.51, "NC"), tick=0.25)
    assert "C2" in message
    assert "99.013 is not on the grid of the other bids" in message
    assert "between 99.01 and 99.26" in message
    assert "--tick" in message
    assert "C3" not in message
    assert "too small" in refusal(lines(99, 98), tick=1e-300)
    with pytest.raises(InputError, match=r"Auction 1, bidder B: the quote 9\.3 is not on"):
        book_of({"A": [(9, 1)], "B": [(9.3, 1)]}, Quoting(tick=0.5))
    with pytest.raises(InputError, match="above zero"):
        book_of({"A": [(9, 1)]}, Quoting(tick=0))


def test_a_tick_in_yields_is_in_percent():
    text = lines(0.0325, 0.0335, header="auction,bidder,yield,quantity")
    book = read(text, rates="fraction", days=91, tick=0.005).book
    assert np.diff(book.auctions[0].level).tolist() == [-20]
    assert tick_note(book) == "The tick is 0.005%, as you set it."


def test_a_stated_tick_outlasts_joining_editing_and_other_terms():
    first = read(lines(99.01, 99.51, 99.26), tick=0.05, supply=1.5, format="uniform")
    assert Recipe.from_json(first.recipe.to_json()).tick == 0.05
    project = Project(readings=[read(lines(98.01, auction="0")), first])
    edited = project.book(Edits(excluded_lines=[BidLine("1", "B2", 99.26, 1)]))
    assert (project.book().tick, edited.tick) == (0.05, 0.05)
    [held, *_] = what_if(run_study(first.book, POINTS)["1"], WhatIf(supply=3, reserve=99.1))
    assert (held.stop_out, clear(first.book["1"]).stop_out) == (pytest.approx(99.1), 99.26)
    with pytest.raises(InputError, match=r"Auction 2, bidder B0: the quote 99 is not on"):
        combine([first, read(lines(99, auction="2"))])
    with pytest.raises(InputError, match=r"tick is 0\.01, but that of those already open is 0\.05"):
        combine([first, read(lines(99, auction="2"), tick=0.01)])


@pytest.mark.parametrize("slip", [98.9013, 99.0313, 99.2013])
def test_a_quote_that_alone_decides_the_tick_is_pointed_out(slip):
    quotes = [round(99 + 0.01 * n, 2) for n in range(9)]
    assert said(read(lines(*quotes))) == ""
    warning = said(read(lines(slip, *quotes)))
    assert f"C2 (line 2): The quote {slip} alone makes the tick 0.0001" in warning
    assert "would be 0.01." in warning


def test_a_security_on_a_coarser_grid_is_pointed_out():
    rows = [
        f"{security},B{n},{99 + n * tick:.2f},1"
        for security, tick in (("Bill", 0.01), ("Bond", 0.05))
        for n in range(8)
    ]
    warning = said(read("\n".join(["security,bidder,price,quantity", *rows])))
    assert warning.startswith("The bids for Bond all lie on a grid of 0.05")
    assert "Bill" not in warning
