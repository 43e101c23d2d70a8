"""A bond programme's markets: the announced range, and tenors with too few auctions."""

from dataclasses import replace

import numpy as np
import pytest

from core.auction import clear, make_book
from core.display.fit import fit_table
from core.display.forecast import forecast_answer
from core.display.wording import market_name
from core.errors import InputError
from core.forecast.markets import form_markets
from core.policies.asking import check_policy
from core.progress import Monitor
from core.rivals.market_bids import bids_of
from core.study import Settings
from tests.forecasts import make_forecast
from tests.helpers import read
from tests.markets import Design, Group, simulated
from tests.programmes import programme, workbook_of

SMALL = Design((Group(5, 5, 20, 4, 10),), 11, auctions=12, has_reference=True)


def book_of(sales):
    return read(workbook_of(sales), frequency=1).book


def forecast(book, **settings):
    return make_forecast(book, Settings(knows_level="yes", **settings), monitor=Monitor())


def test_bidders_know_the_top_of_the_range_and_not_what_is_sold():
    sales = programme({5: 9})
    [market] = form_markets(book := book_of(sales))
    bids = bids_of(market.auctions)
    assert bids.supply == pytest.approx([each.sold / each.announced[1] for each in sales])
    asked = [sum(amount for *_, amount in s.bids) / s.announced[1] for s in sales]
    assert np.bincount(bids.auction, bids.size) == pytest.approx(asked)
    assert [clear(a).revenue for a in market.auctions] == [clear(a).revenue for a in book.auctions]
    assert "know the announced range" in market.omissions[-1]


def test_an_amount_chosen_in_a_range_is_forecast_as_withdrawn_supply_is():
    lines, terms, _ = simulated(SMALL, "discriminatory", 1)

    def gain(changed):
        own = {n: changed(t, t.supply / 11 * (i % 3)) for i, (n, t) in enumerate(terms.items())}
        return forecast(make_book(lines, own, SMALL.quoting), bootstrap=0).whole.gain_bp.value

    ranged = gain(lambda t, cut: replace(t, supply=t.supply - cut, supply_max=t.supply))
    assert ranged == pytest.approx(gain(lambda t, cut: replace(t, withdrawn_supply=cut)))


def test_a_thin_tenor_borrows_basis_points_and_counts_by_its_own_duration():
    sales = programme({5: 9, 30: 3})
    found = forecast(book := book_of(sales))
    lender, thin = found.markets
    assert (thin.security, thin.fit) == ("30Y", None)
    assert thin.gain_bp == pytest.approx(lender.gain_bp)
    assert found.whole.gain_bp == pytest.approx(lender.gain_bp)
    a_point = sum(
        1e4 * s.sold * (s.price(y - 0.005) - s.price(y + 0.005))
        for s in sales
        for y in [s.yield_of(s.average)]
        if s.tenor == "30Y"
    )
    assert thin.gain_in_all.value == pytest.approx(thin.gain_bp.value * a_point, rel=1e-4)
    assert found.whole.gain_a_year == pytest.approx(np.add(thin.gain_a_year, lender.gain_a_year))
    assert len(found.whole.auctions) == 12
    yields, sold = zip(
        *((s.yield_of(s.average), s.sold) for s in sales if s.tenor == "5Y"), strict=True
    )
    assert fit_table(lender, book)[1][0][1] == pytest.approx(np.average(yields, weights=sold))
    assert market_name(thin, found) == "30Y (borrowed)"
    checks = " ".join(each.text for each in forecast_answer(found, book).checks)
    assert "30Y has only 3 auctions" in checks
    assert "borrows that of 5Y, in basis points" in checks


def test_where_all_tenors_are_thin_they_are_pooled_in_yields():
    sales = programme({2: 4, 5: 4, 10: 4})
    [market] = form_markets(book := book_of(sales))
    assert (market.security, market.note) == ("2Y, 5Y and 10Y", None)
    assert any("borrow from each other" in each for each in market.omissions)
    for auction in market.auctions:
        sale = next(s for s in sales if auction.name == f"{s.day} {s.isin}")
        paid = sale.yield_of(clear(auction).average_price)
        assert paid == pytest.approx(sale.yield_of(sale.average), abs=float(auction.scale.tick) / 2)
        assert auction.terms.reference == pytest.approx(sale.yield_of(sale.mid))
    whole = forecast(book, bootstrap=0).whole
    assert whole.is_in_yield
    assert abs(whole.gain_bp.value) < 1
    with pytest.raises(InputError, match="thin tenors"):
        check_policy("reserve_spread=0.1", book)


def test_without_yields_tenors_are_never_pooled():
    book = read(workbook_of(programme({2: 4, 5: 4, 10: 4}))).book
    assert [(e.security, bool(e.note)) for e in form_markets(book)] == [
        (name, True) for name in ("2Y", "5Y", "10Y")
    ]


def test_a_policy_may_name_a_tenor_or_an_issue_in_it():
    sales = programme({5: 9})
    for name in ("5Y", sales[0].isin):
        check_policy(f"extra_bidders=1,security={name}", book_of(sales))
    with pytest.raises(InputError, match="only for 5Y"):
        check_policy("extra_bidders=1,security=7Y", book_of(sales))
