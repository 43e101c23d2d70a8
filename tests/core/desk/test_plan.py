"""The next auction: what is foretold, from what, and how often it holds."""

from dataclasses import replace

import numpy as np
import pytest
import stopout
from scipy import stats

from core.desk.planning._regression import _LAWS, Prior, Regression, posterior
from core.desk.planning.plan import plans_of
from core.desk.planning.sizes import measured_response
from core.desk.record import record_of
from core.display.desk.auction_report import auction_report
from core.display.desk.plan import plan_report, record_picture, size_pictures
from core.numerics.confidence import NORMAL_95
from tests.helpers import DATA, SWISS_COLUMNS, read, real_file
from tests.programmes import programme, workbook_of
from tests.sized_books import Sized, book_from, scored

SHORT = Sized(tenors=2, auctions=14)
ENDS = ["median", "low", "high"]


def report_on(book, size=None, tenor=0, response=None):
    plan = plans_of(record_of(book), response).called(None)[tenor]
    return plan_report(plan, size or plan.latest_size)


def test_under_each_law_the_filter_gives_generalised_least_squares():
    random = np.random.default_rng(0)
    x, count = random.normal(size=(13, 2)), 12
    y = 5 + x @ [1.0, -2.0] + random.normal(size=13).cumsum()
    regression, seen = Regression(y[:count], x[:count]), np.array([count])
    fit = posterior(regression.sums(seen), Prior(np.zeros((1, 2)), np.full((1, 2), 1e6)))
    design, apart = np.column_stack([np.ones(13), x]), abs(np.arange(13)[:, None] - np.arange(13))
    for law, (persistence, news) in enumerate(_LAWS):
        errors = news / (1 - persistence**2) * persistence**apart + (1 - news) * np.eye(13)
        inverse, known, link = np.linalg.inv(errors[:-1, :-1]), design[:-1], errors[-1, :-1]
        of_b = np.linalg.inv(known.T @ inverse @ known)
        b = of_b @ known.T @ inverse @ y[:-1]
        left, gap = y[:-1] - known @ b, design[-1] - link @ inverse @ known
        variance = left @ inverse @ left / (count - 3)
        variance *= errors[-1, -1] - link @ inverse @ link + gap @ of_b @ gap
        expected = stats.t(count - 3, design[-1] @ b + link @ inverse @ left, variance**0.5)
        only = fit._replace(log_likelihood=np.where(np.arange(len(_LAWS)) == law, 0, -1e9)[None])
        found = regression.next_at(seen, x[-1:], only)
        assert found.quantile(0.95)[0] == pytest.approx(expected.ppf(0.95), rel=1e-6)
        assert found.chance_below(4.0)[0] == pytest.approx(expected.cdf(4.0), abs=1e-6)


def test_changing_an_auctions_bids_changes_nothing_foretold_for_it_or_before():
    lines, terms = SHORT.parts(1)
    terms["A21"] = replace(terms["A21"], date=terms["A20"].date)
    ranged = {n: replace(t, supply_min=t.supply / 2, supply_max=t.supply) for n, t in terms.items()}
    before = stopout.plan(book_from(lines, ranged)).table("plan_backtest")
    # The office also sells less of its range, as it would on seeing such bids.
    ranged["A20"] = replace(ranged["A20"], supply=ranged["A20"].supply_min)
    lines = [
        e._replace(quote=round(e.quote + 0.02, 3), quantity=2 * e.quantity)
        if e.auction == "A20"
        else e
        for e in lines
    ]
    after = stopout.plan(book_from(lines, ranged)).table("plan_backtest")
    by_then = before.date <= terms["A20"].date.isoformat()
    assert {"A20", "A21"} < set(before.auction[by_then])
    assert before[by_then][ENDS].equals(after[by_then][ENDS])
    assert (before.actual != after.actual)[before.auction == "A20"].iloc[[0, 2]].all()
    assert (before["median"] != after["median"])[~by_then].all()


def test_the_record_is_what_the_plan_would_have_said_at_the_time():
    lines, terms = SHORT.parts(2)
    record = stopout.plan(book_from(lines, terms)).table("plan_backtest")
    earlier = book_from([e for e in lines if int(e.auction[1:]) < 23], terms)
    then = stopout.plan(earlier, "T1", terms["A23"].supply).table("plan")
    assert then[ENDS].to_numpy() == pytest.approx(record[record.auction == "A23"][ENDS].to_numpy())
    assert list(then.measure) == ["cover", "tail", "spread"]
    assert record.date.is_monotonic_increasing


def test_ranges_hold_nine_times_in_ten_and_beat_plain_quantiles():
    for held, score in scored([Sized().book(seed) for seed in (3, 4)]).values():
        assert 0.85 <= held <= 0.95
        assert score < 1


@pytest.mark.parametrize(
    ("name", "choices", "most"),
    [
        ("bonds.xlsx", {"frequency": 1}, 0.85),
        ("bills.xlsx", {"format": "discriminatory"}, 1.0),
        ("swiss-import-quota.csv", {"format": "discriminatory", "columns": SWISS_COLUMNS}, 0.85),
    ],
)
def test_the_record_on_whole_programmes(name, choices, most):
    book = read(real_file(name) if "swiss" in name else DATA / "desk" / name, **choices).book
    found = list(scored([book]).values())
    assert all(0.8 <= held <= 0.97 for held, _ in found)
    assert found[-1][1] <= most
    if name == "bonds.xlsx":
        value, error = measured_response(book.auctions)
        assert abs(value - 0.6) < NORMAL_95 * error < 0.15


def test_the_chance_of_an_uncovered_auction_is_how_often_that_happens():
    book = Sized(tenors=1, auctions=150, cover=1.15, response=0.3).book(5)
    [plan] = plans_of(record_of(book), None).called(None)
    chances, happened = plan.backtest.uncovered[10:], plan.record.figures["undersubscribed"][10:]
    for these in (chances < 0.2, chances >= 0.2):
        assert happened[these].mean() == pytest.approx(chances[these].mean(), abs=0.1)
    assert np.all(np.diff(plan.next_at([800, 1000, 1400]).uncovered) > 0.05)


@pytest.mark.parametrize(
    "design", [Sized(response=0), Sized(), Sized(response=1), Sized(response=0, growth=1.1)]
)
def test_the_size_response_is_found_apart_from_growth_over_time(design):
    value, error = measured_response(design.book(6).auctions)
    assert value == pytest.approx(design.response, abs=0.15)
    assert error < 0.12


def test_the_amount_sold_does_not_pass_for_the_size_announced():
    lines, terms = Sized(tenors=1, size_deviation=0).parts(7)
    for name, own in terms.items():
        half = sum(each.quantity for each in lines if each.auction == name) // 3
        terms[name] = replace(own, supply=half, supply_min=500, supply_max=1500)
    assert np.isnan(measured_response(book_from(lines, terms).auctions).value)


def test_with_one_size_bids_are_taken_not_to_grow_unless_the_user_says_so():
    book = Sized(tenors=1, auctions=20, size_deviation=0).book(8)
    assert "taken not to grow" in report_on(book, 1500).size
    assert "its largest was 1,000" in report_on(book, 1500).cautions[0]
    for response, fall in ((None, 1.5), (0.5, 1.5**0.5), (1, 1)):
        [plan] = plans_of(record_of(book), response).called(None)
        found = plan.next_at([1000, 1500]).measures
        assert np.divide(*found["cover"].median) == pytest.approx(fall, rel=1e-4)
        # A larger share of the same bids is sold at a higher yield.
        assert (np.diff(found["spread"].median)[0] > 0.05) == (response != 1)


def test_a_slip_in_one_reference_does_not_spoil_later_ranges():
    lines, terms = Sized(tenors=1).parts(9)
    slipped = terms | {"A20": replace(terms["A20"], reference=terms["A20"].reference + 0.4)}
    widths = [
        np.ptp(stopout.plan(book_from(lines, each)).table("plan")[["low", "high"]].iloc[-1])
        for each in (terms, slipped)
    ]
    assert widths[1] < 2 * widths[0]


def test_with_no_reference_the_stop_out_is_foretold_as_it_is_quoted():
    book = read(workbook_of(programme({5: 14})), frequency=1).book
    bare = (replace(a, terms=replace(a.terms, reference=None)) for a in book.auctions)
    found = stopout.plan(book := replace(book, auctions=tuple(bare)))
    last = found.table("plan_backtest").iloc[-1]
    assert (last.measure, last.actual) == ("stop_out", stopout.clear(book.auctions[-1]).stop_out)
    # Each issue has its own coupon, so prices jump while yields do not.
    assert last.low < last["median"] < last.high < last.low + 1
    assert abs(last["median"] - last.actual) < 0.3
    assert "no reference" in " ".join(report_on(book).cautions)


def test_with_no_dates_the_order_is_that_of_the_names():
    lines, terms = Sized(tenors=1, auctions=12).parts(10)
    undated = book_from(lines, {name: replace(own, date=None) for name, own in terms.items()})
    both = [stopout.plan(each).table("plan")[ENDS] for each in (undated, book_from(lines, terms))]
    assert both[0].equals(both[1])
    assert "order of their names" in " ".join(report_on(undated).cautions)


@pytest.mark.parametrize(
    ("change", "count", "size", "reason"),
    [
        ({}, 4, None, "needs 5 earlier auctions with a supply, a date and a price, and T0 has 4"),
        ({"format": None}, 8, None, "needs the format"),
        ({"supply": None}, 8, None, "T0 has none"),
        ({}, 8, 1e9, "too far from the usual"),
    ],
)
def test_where_there_is_no_plan_it_says_why(change, count, size, reason):
    lines, terms = Sized(tenors=1, auctions=count).parts(11)
    found = stopout.plan(
        book_from(lines, {n: replace(t, **change) for n, t in terms.items()}), None, size
    )
    assert reason in found.notes[0]
    assert found.table("plan").empty


def test_results_that_never_vary_are_foretold_exactly():
    lines, terms = Sized(tenors=2, auctions=8, size_deviation=0, has_reference=False).parts(0)
    book = book_from([each._replace(quote=3.0, quantity=100) for each in lines], terms)
    record = stopout.plan(book).table("plan_backtest")
    assert record.actual.between(record.low, record.high).all()
    assert (record.high - record.low).max() < 1e-4
    plan = plans_of(record_of(book), None).tenors["T0"]
    assert len(size_pictures(plan, 1000)) == 4
    assert record_picture(plan, "cover") is not None


def test_the_auction_report_says_what_fell_outside():
    lines, terms = SHORT.parts(12)
    lines = [e._replace(quantity=3 * e.quantity) if e.auction == "A27" else e for e in lines]
    record = record_of(book_from(lines, terms))
    early, last = (auction_report(record, each, stopout.Settings(), ()) for each in (3, 27))
    assert early.expectation == ""
    assert last.expectation.startswith("The cover (")
    assert "lay above the expected" in last.expectation
