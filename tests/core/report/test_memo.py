import io
import re
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import pypdf
import pytest

from core.auction import Quoting
from core.cli._summary import summary_text
from core.display.checks import on_the_answer, study_checks
from core.project import Project
from core.project.subject import subject_of
from core.report.blocks import KeyNumbers, Table, Text, texts_of
from core.report.contents import report_blocks
from core.report.document import document_bytes, fits
from core.report.memo import memo_blocks
from core.results.forecast import Ranged
from core.storage import export_results
from core.study import Settings, run_study
from core.study.settings import SPECS
from tests.forecasts import (
    made_up_forecast,
    made_up_market,
    with_made_up_levers,
    with_made_up_policies,
)
from tests.helpers import book_of, random_bids, series_of

FIRST_DAY = date(2025, 1, 7)


@cache
def weekly_study(*, is_dated=True):
    """Two bills a week for twenty weeks, bid in yields."""
    auctions = []
    for number in range(40):
        days, week = (91, 182)[number % 2], timedelta(weeks=number // 2)
        bids = {n: [(p / 4, q) for p, q in own] for n, own in random_bids(number).items()}
        terms = {"supply": 6, "days": days, "security": f"{days}-day"}
        auctions.append((bids, terms | {"date": FIRST_DAY + week if is_dated else None}))
    book = series_of(auctions, Quoting(quote="yield", currency="EUR", unit=1e6))
    return run_study(book, Settings(bootstrap=0, ex_ante_draws=0, pool="own"))


def subject_with(*, title="Bills", is_dated=True, **parts):
    study = replace(weekly_study(is_dated=is_dated), **parts)
    return subject_of(Project(readings=(), title=title).revised(settings=study._asked, study=study))


def forecast_of(**changes):
    return made_up_forecast(weekly_study().book, is_in_yield=True, **changes)


def crowded_forecast(letter):
    """Thirty securities, twenty policies and forty cautions, all at great length."""
    book, long = weekly_study().book, f"{letter * 9} " * 200
    caveats = tuple(f"{number} {long}" for number in range(40))
    forecast = forecast_of(fit="poor", caveats=caveats, note=long)
    markets = tuple(
        made_up_market(book, security=f"{n}{long}", is_in_yield=True) for n in range(30)
    )
    policies = [f"extra_bidders={n},group={long.strip()}" for n in range(1, 21)]
    forecast = with_made_up_levers(replace(forecast, markets=markets), book)
    return with_made_up_policies(forecast, policies)


def said(blocks):
    return " ".join(text for block in blocks for text in texts_of(block))


def key_numbers(blocks):
    return [n for each in blocks if isinstance(each, KeyNumbers) for n, _ in each.numbers]


def test_it_gives_the_period_and_the_numbers_with_their_units():
    blocks = memo_blocks(subject_with(forecast=forecast_of()))
    assert blocks[1].text.endswith("40 pay-as-bid auctions, 7 Jan 2025 to 20 May 2025")
    # 5.6 million over two years.
    assert key_numbers(blocks) == ["Costs 1.9 bp", "1.1 to 2.8 bp", "Costs EUR 2.8m"]
    assert not re.search(r"\*|=|--|" + "|".join(key for key in SPECS if "_" in key), said(blocks))


def test_it_gives_three_cautions_with_the_gravest_first_and_counts_the_rest():
    forecast = forecast_of(fit="poor", caveats=tuple(f"Caution {n}." for n in range(5)))
    blocks = memo_blocks(subject := subject_with(forecast=forecast))
    doubts = [b for b in blocks if isinstance(b, Text) and b.style in ("serious", "doubt")]
    assert [each.style for each in doubts] == ["serious", "serious", "doubt"]
    assert "fits these bids poorly" in doubts[0].text
    rest = sum(not each.is_reassuring for each in on_the_answer(study_checks(subject.study))) - 3
    assert f"The full report has {rest} more cautions." in said(blocks)


def test_it_lists_what_was_ruled_out():
    assert "ruled nothing out" in said(memo_blocks(subject_with(forecast=forecast_of())))
    settings = replace(weekly_study().settings, common_value=0.0, few_steps="habit")
    text = said(memo_blocks(subject_with(forecast=forecast_of(), settings=settings)))
    assert "allow: any winner's curse; that bidders use few steps to save effort." in text


def test_an_open_sign_comes_before_the_best_estimate():
    blocks = memo_blocks(subject_with(forecast=forecast_of(gain_bp=Ranged(0.7, -0.2, 1.0))))
    assert key_numbers(blocks)[:2] == ["−0.20 to +1.0 bp", "May save 0.70 bp"]


@pytest.mark.parametrize("letter", ["W", "国"])
def test_it_keeps_to_two_pages_and_says_what_it_leaves_out(letter):
    blocks = memo_blocks(subject_with(title=letter * 500, forecast=crowded_forecast(letter)))
    assert fits(blocks, 2)
    assert len(pypdf.PdfReader(io.BytesIO(document_bytes(blocks, "", ".pdf"))).pages) <= 2
    needed = ("fits these bids poorly", "all 30 securities", "more cautions", "more changes")
    assert [each for each in needed if each not in said(blocks)] == []


@pytest.mark.parametrize("is_dated", [True, False])
def test_without_a_forecast_it_says_so_and_gives_the_benchmark(is_dated):
    blocks = memo_blocks(subject_with(is_dated=is_dated))
    assert fits(blocks, 2)
    assert blocks[2].text == "No forecast was made for these bids."
    assert "it is no forecast" in said(blocks)
    assert ("Jan 2025" in blocks[1].text) == is_dated


def test_odd_names_stay_text_in_the_reports_sentences_tables_and_plots(tmp_path):
    names = ("$x^2$ $\\frac$", "<b>x</b>", "a\x01b", "بنك مصر", "中国银行")
    bids = {name: [(20 - place, 10 - place)] for place, name in enumerate(names)}
    study = run_study(book_of(bids, supply=20), Settings(bootstrap=0, ex_ante_draws=0))
    export_results(study, path := tmp_path / "report.pdf")
    text = " ".join(" ".join(p.extract_text() for p in pypdf.PdfReader(path).pages).split())
    needed = (f"The largest winner was {names[0]}.", names[1], "a[U+0001]b")
    assert [each for each in needed if each not in text] == []


def test_the_report_lists_only_the_last_auctions():
    blocks = list(report_blocks(subject_with(forecast=forecast_of())))
    (table,) = (b for b in blocks if isinstance(b, Table) and b.headers[0] == "Auction")
    assert [row[0] for row in table.rows] == [f"T{number}" for number in range(28, 40)]
    assert "T10" not in said(blocks)


@pytest.mark.parametrize("columns", [80, 100])
def test_the_command_prints_one_screen(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    forecast = forecast_of(caveats=tuple(f"Caution {number}." for number in range(30)))
    markets = tuple(replace(forecast.whole, security=f"\x1b[2J{n}" * 20) for n in range(3))
    lines = summary_text(subject_with(forecast=replace(forecast, markets=markets))).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= columns
    assert "\x1b" not in "".join(lines)
    assert "more cautions" in "".join(lines)
