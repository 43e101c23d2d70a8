"""A bond programme's yields, premiums, issuance and papers, against a calculation of their own."""

# ruff: noqa: E501

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from core.auction import Quoting
from core.cli.main import main
from core.desk.record import record_of
from core.display.desk.auction_report import auction_report
from core.display.desk.history import plotted_measures
from core.display.desk.market import habit_text, market_sentences, range_sentence
from core.display.timeline import outline
from core.drawing.axis import PriceAxis
from core.drawing.framing import decisive_prices
from core.drawing.market import market_rules
from core.errors import InputError
from core.storage import export_auction_report, export_memo, export_statement
from core.storage.auction_report import file_stem
from core.study import Settings, run_study
from tests.forecasts import made_up_forecast
from tests.helpers import DATA, book_of, read, workbook
from tests.programmes import DEALERS, programme, sheets_of, workbook_of

QUICK = Settings(bootstrap=0, ex_ante_draws=0, pool="own")
SALES = programme({2: 6, 10: 6})


@pytest.fixture(scope="module")
def study():
    return run_study(read(workbook_of(SALES), frequency=1).book, QUICK)


def with_settings(study, **changes):
    return replace(study, settings=replace(study.settings, **changes))


def text_of(path, pages=1):
    found = PdfReader(path).pages
    assert len(found) == pages
    return " ".join(" ".join(page.extract_text() for page in found).split())


def quarter(sale):
    return f"{sale.day.year} Q{(sale.day.month + 2) // 3}"


def premium(sale, dealer=None):
    return sum(1e4 * won * (p - sale.mid) for n, p, won in sale.fills() if dealer in (None, n))


@pytest.mark.parametrize("frequency", [1, 2])
def test_yields_premiums_and_options_match_a_calculation_from_the_cash_flows(frequency):
    sales = programme({2: 3, 30: 3}, seed=frequency, frequency=frequency)
    study = run_study(read(workbook_of(sales), frequency=frequency).book, QUICK)
    rows = study.table("auction_report").set_index(["date", "security"])
    for sale in sales:
        row, average = rows.loc[str(sale.day), sale.isin], sale.yield_of(sale.average)
        stop_out = sale.yield_of(min(price for _, price, _ in sale.fills()))
        entitled = sum(map(sale.entitlement, DEALERS))
        expected = {
            "stop_out_yield": stop_out,
            "average_yield": average,
            "spread": 100 * (average - sale.yield_of(sale.mid)),
            "closing_spread": 100 * (average - sale.yield_of(sale.close)),
            "premium": premium(sale),
            "closing_gain": 1e4 * sale.sold * (sale.close - sale.average),
            "option_entitlement": entitled,
            "option_taken": sum(map(sale.taken, DEALERS)),
            "option_value": 1e4 * entitled * max(sale.close - sale.average, 0),
            "place_in_range": (sale.sold - sale.announced[0]) / 200,
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-7, abs=1e-6)
        slope = (sale.price(stop_out - 0.001) - sale.price(stop_out + 0.001)) / 0.00002
        assert row["duration"] == pytest.approx(slope / sale.dirty_price(stop_out), rel=1e-3)
        assert row["tenor"] == sale.tenor


def test_issuance_adds_up_each_tenor_in_each_period(study):
    groups = defaultdict(list)
    for sale in SALES:
        groups[quarter(sale), sale.tenor].append(sale)
    rows = study.table("issuance").set_index(["period", "tenor"])
    assert list(rows.index) == list(groups)
    for key, sales in groups.items():
        sold, yields = [s.sold for s in sales], np.array([s.yield_of(s.average) for s in sales])
        spreads = 100 * (yields - [s.yield_of(s.mid) for s in sales])
        expected = {
            "auctions": 3,
            "amount": sum(sold),
            "average_yield": np.average(yields, weights=sold),
            "cover": sum(amount for s in sales for *_, amount in s.bids) / sum(sold),
            "spread": np.average(spreads, weights=sold),
            "premium": sum(map(premium, sales)),
            "option_taken": sum(s.taken(name) for s in sales for name in DEALERS),
        }
        assert rows.loc[key][list(expected)].to_dict() == pytest.approx(expected)


def test_an_undecided_auction_is_left_out_of_issuance_and_says_what_was_announced(tmp_path):
    sheets = sheets_of(SALES)
    sheets["Auctions"][-1][9] = None
    study = run_study(read(workbook(sheets), frequency=1).book, QUICK)
    assert study.table("issuance")["amount"].sum() == sum(each.sold for each in SALES[:-1])
    export_auction_report(study, tmp_path / "day.pdf")
    assert "the amount is not yet known" in text_of(tmp_path / "day.pdf")


def test_each_dealers_premium_and_rank_by_tenor_and_by_duration(study):
    latest = [each for each in SALES if quarter(each) == "2025 Q2"]
    card = study.table("scorecard").set_index(["period", "bidder"])
    long = study.table("scorecard_by_tenor").set_index(["tenor", "period", "bidder"])
    weighted = with_settings(study, scorecard_weights="duration").table("scorecard")
    weighted = weighted.set_index(["period", "bidder"])
    durations = study.table("auction_report").set_index(["date", "security"])["duration"]
    risks = np.array([durations[str(each.day), each.isin] for each in latest])
    sold, is_long = np.array([(s.sold, s.tenor == "10Y") for s in latest]).T
    assert card.loc["2025 Q1"]["previous_rank"].isna().all()
    for name in DEALERS:
        row, won = card.loc["2025 Q2", name], np.array([each.won(name) for each in latest])
        assert row["premium"] == pytest.approx(sum(premium(each, name) for each in latest))
        assert row["option_taken"] == sum(each.taken(name) for each in latest)
        assert row["previous_rank"] == card.loc["2025 Q1", name]["rank"]
        assert weighted.loc["2025 Q2", name]["award_share"] == pytest.approx(
            won @ risks / (sold @ risks)
        )
        assert long.loc["10Y", "2025 Q2", name]["award_share"] == pytest.approx(
            won @ is_long / (sold @ is_long)
        )


def test_peers_and_the_list_go_by_tenor_and_prices_of_different_bonds_are_not_ranked(study):
    row, record = study.table("auction_report").iloc[-1], record_of(study.book)
    assert row["peers"] == 5
    same_bond = [each for each in SALES[:-1] if each.isin == row["security"]]
    assert row["average_quote_median"] == pytest.approx(np.median([s.average for s in same_bond]))
    assert list(dict.fromkeys(e.headings[0] for e in outline(study.book.auctions))) == ["2Y", "10Y"]
    rows = {own[0]: own[1:] for own in auction_report(record, 11, Settings(), ()).figures[1]}
    assert rows["Stop-out price"][1:] == ["", "", ""]
    assert all(rows["Stop-out yield (%)"])
    assert not any("price" in each.label for each in plotted_measures(record))


def test_the_offices_own_book_has_twenty_peers_and_a_premium_in_every_auction():
    book = read(DATA / "desk" / "bonds.xlsx", frequency=1).book
    record = record_of(book)
    assert "Its peers: 20 auctions" in auction_report(record, 128, Settings(), ()).dateline
    assert "all 129 auctions: by 2.05 bp on average, or EUR 350m in all" in habit_text(book)


def test_the_plots_hold_the_reference_and_the_close(study):
    sale, result = SALES[0], study[f"{SALES[0].day} {SALES[0].isin}"]
    lines = market_rules(result.auction, PriceAxis(result.auction, as_yield=True))
    assert [each.at for each in lines] == pytest.approx(
        list(map(sale.yield_of, (sale.mid, sale.close)))
    )
    low, high = decisive_prices(result, 0)
    assert low < sale.mid < high
    demand = auction_report(record_of(study.book), 11, Settings(), ()).demand
    last = SALES[-1] if record_of(study.book).auctions[11].tenor == "10Y" else SALES[-2]
    gap = 100 * (last.yield_of(last.close) - last.yield_of(last.mid))
    shapes = {each.label.partition(" ")[0]: each for each in demand.scene.shapes}
    assert [shapes["Reference"].at, shapes["Close"].at] == pytest.approx([0, gap])
    announced = [100 * each / last.sold for each in last.announced]
    assert np.unique(shapes["Announced"].x) == pytest.approx(announced)


@pytest.mark.parametrize(
    ("side", "reference", "expected"),
    [
        ("sale", 99, "Winners paid 1.0 in price above the market, a premium of EUR 10. At the close they had gained EUR 20."),
        ("sale", 101, "Winners paid 1.0 in price below the market, a concession of EUR 10. At the close they had gained EUR 20."),
        ("procurement", 99, "Winners were paid 1.0 in price above the market, a concession of EUR 10. At the close they had lost EUR 20."),
    ],
)  # fmt: skip
def test_the_market_is_told_the_right_way_round(side, reference, expected):
    quoting = Quoting(side=side, currency="EUR", tick=1)
    book = book_of({"A": [(100, 10)]}, quoting, supply=10, reference=reference, closing=102)
    record = record_of(book)
    assert market_sentences(record, {n: own[0] for n, own in record.figures.items()}) == expected


@pytest.mark.parametrize(
    ("sold", "ending"),
    [
        (4, "4: the bottom of it."),
        (5, "5: 25% of the way up."),
        (8, "8: the top of it."),
        (9, "9: more than that."),
        (3, "3: less than that."),
    ],
)
def test_where_the_amount_fell_in_the_range(sold, ending):
    record = record_of(book_of({"A": [(100, 10)]}, supply=sold, supply_min=4, supply_max=8))
    said = range_sentence(record, {name: own[0] for name, own in record.figures.items()})
    assert said == f"The office announced 4 to 8, and sold {ending}"


def test_the_memo_explains_a_standing_premium_and_only_that(study, tmp_path):
    export_memo(replace(study, forecast=made_up_forecast(study.book)), tmp_path / "memo.pdf")
    text = text_of(tmp_path / "memo.pdf", 2)
    assert text.count("Dealers paid above the market in all 12 auctions") == 1
    assert "their rank as dealers or an option" in text
    fair = programme({2: 6, 10: 6}, premium_bp=0.2)
    assert 0 < sum(premium(each) > 0 for each in fair) < 10
    assert habit_text(read(workbook_of(fair), frequency=1).book) == ""


def test_one_page_covers_the_day_unless_an_auction_is_named(study, tmp_path):
    path, (short, long) = tmp_path / "report.pdf", SALES[-2:]
    export_auction_report(study, path)
    text = text_of(path)
    for sale in (short, long):
        assert sale.isin in text
        assert f"{sale.yield_of(sale.average):.3f}" in text
    assert not any(name in text for name in DEALERS)
    export_auction_report(study, path, str(SALES[0].day))
    assert "Auctions of 9 Jan 2025" in text_of(path)
    export_auction_report(study, path, f"{long.day} {long.isin}")
    assert (long.isin in text_of(path), short.isin in text_of(path)) == (True, False)


def test_a_statement_is_one_page_and_names_no_other_dealer(study, tmp_path):
    path, card = tmp_path / "fir.pdf", study.table("scorecard").set_index(["period", "bidder"])
    export_statement(with_settings(study, least_award_percent=90), path, "Fir", "2025 Q1")
    text = text_of(path)
    assert [name for name in DEALERS if name in text] == ["Fir"]
    assert f"You rank {card.loc['2025 Q1', 'Fir']['rank']}" in text
    assert all(each in text for each in ("2Y", "10Y", "Short", "a premium of"))
    assert "hading" not in text
    with pytest.raises(InputError, match="no dealer called 'Nobody'"):
        export_statement(study, path, "Nobody")
    with pytest.raises(InputError, match="The latest is 2025 Q2"):
        export_statement(study, path, "Fir", "2031")


def test_the_command_writes_every_statement_under_a_name_of_its_own(tmp_path):
    sheets = sheets_of(programme({2: 2}))
    for row in (*sheets["Bids"], *sheets["Greenshoe"]):
        row[2] = {"Ash": "../A/S", "Elm": "a:s"}.get(row[2], row[2])
    (file := tmp_path / "bonds.xlsx").write_bytes(workbook(sheets).data)
    quick = ["--no-forecast", "--no-diagnostics", "--set", "bootstrap=0", "--frequency", "1"]
    assert main(["run", str(file), *quick, "--statements", str(tmp_path / "out")]) == 0
    names = {each.name.casefold() for each in (tmp_path / "out").iterdir()}
    assert len(names) == len(DEALERS)
    assert f"{file_stem('statement', '2025 Q1', 'fir').casefold()}.pdf" in names
