"""The auction report's words, and its one page from Python and from the command."""

import datetime
import json
from dataclasses import replace

import docx
import pytest
from pypdf import PdfReader

from core.auction import Quoting
from core.cli.main import main
from core.desk.record import record_of
from core.display.desk.auction_report import auction_report
from core.display.desk.history import history_of, known_measures
from core.display.desk.scorecard import change_lines
from core.display.table import as_text
from core.errors import InputError
from core.results.estimate import Estimate
from core.storage import export_auction_report
from core.study import Settings, run_study
from tests.desks import START, Desk
from tests.helpers import series_of

QUICK = Settings(bootstrap=0, ex_ante_draws=0, pool="own")


def book_ending(last, quoting=None, *, is_dated=True, **terms):
    """Seven like auctions in which the stop-out is 100, and then one with these bids."""
    usual = {"A": [(102, 4), (100, 4)], "B": [(101, 4), (99, 4)], "C": [(100, 2), (98, 2)]}
    if quoting and quoting.side != "sale":
        usual, last = (
            {name: [(200 - price, size) for price, size in own] for name, own in bids.items()}
            for bids in (usual, last)
        )
    dates = [START + datetime.timedelta(weeks=week) if is_dated else None for week in range(8)]
    own = [{"supply": 10, "reference": 100, "date": date, **terms} for date in dates]
    return series_of(list(zip([usual] * 7 + [last], own, strict=True)), quoting)


WEAK = {"A": [(98, 4), (96, 4)], "B": [(97, 4), (95, 4)], "C": [(96, 2), (94, 2)]}


def report_on(book, place=7, results=()):
    return auction_report(record_of(book), place, Settings(), results)


def test_the_sentence_and_the_table_name_what_was_unusual():
    report = report_on(book_ending(WEAK))
    assert report.sentence == (
        "The spread to the reference was unusually low (−2.8, against a usual +1.2)."
    )
    rows = {row[0]: row[1:] for row in as_text(report.figures)}
    assert rows["Figure"][-1] == "Rank of 8"
    assert rows["Stop-out price"] == ["96", "100", "100", "lowest"]
    assert rows["Spread to the reference (in price)"][-1] == "lowest ◆"
    assert rows["Cover"] == ["2.00", "2.00", "2.00", "same as all"]
    assert report.explanation.answer.endswith("usual. Its values have not been estimated yet.")


def test_a_failed_auction_leads_with_that():
    report = report_on(book_ending({"A": [(102, 4)], "B": [(101, 4)]}))
    assert report.sentence.startswith("The bids that could be accepted covered only 80.0% of")


def with_truthful_prices(study, usual, last):
    """The ends of each auction's band of truthful prices, as gaps from its stop-out."""
    for place, result in enumerate(study.results):
        sign = result.auction.scale.quoting.sign
        ends = sorted(result.clearing.stop_out + sign * gap for gap in (usual, last)[place == 7])
        figures = {
            f"truthful_price_{name}": Estimate(end, end, end)
            for name, end in zip(("low", "high"), ends, strict=True)
        }
        comparison = replace(
            result.comparison, figures=figures, rests_on_cap=(), is_from_like_pools=True
        )
        yield replace(result, comparison=comparison)


@pytest.mark.parametrize(
    ("side", "values"), [("sale", "lower values"), ("procurement", "higher costs")]
)
def test_the_cause_is_told_with_its_range(side, values):
    study = run_study(book_ending(WEAK, Quoting(side=side)), QUICK)

    def told(last, **changes):
        *peers, own = with_truthful_prices(study, (1, 2), last)
        own = replace(own, comparison=replace(own.comparison, **changes))
        return report_on(study.book, results=[*peers, own]).explanation.answer

    assert told((1, 2.5)).endswith(
        f"4.0 {'weaker' if side == 'sale' else 'dearer'} than usual. Most of that was {values}. "
        "Shading at the margin was between 1.0 less and 1.5 more than usual."
    )
    assert told((5, 6)).endswith(
        "more shading. Shading at the margin was 3.0 to 5.0 more than usual."
    )
    assert f"cannot tell whether that was mostly {values} or more shading" in told((1, 6))
    capped = told((1, 2), rests_on_cap=("truthful_price_low", "truthful_price_high"))
    assert "cannot tell" in capped
    assert "rests on the value cap" in capped
    assert "are not alike" in told((1, 2), is_from_like_pools=False)


def test_no_peers_and_no_dates_get_plain_messages():
    first = report_on(book_ending(WEAK), 0)
    assert first.sentence.startswith("The book has no earlier auction of this security")
    assert (first.explanation, as_text(first.figures)[0]) == (None, ["Figure", "This one"])
    record = record_of(book := book_ending(WEAK, is_dated=False))
    history = history_of(record, known_measures(record)[0], None)
    for said in (report_on(book).notes[1], history.note, *change_lines(record)):
        assert said.startswith("The book has no dates, so ")
    assert history.picture.series[0].y.tolist() == [100] * 7 + [96]


def test_a_change_is_told_with_its_date_and_size():
    book = Desk(weeks=50, dealers=6, noise=0.1, size=0.2, weeks_changed=range(30, 50)).book(1)
    (line,) = change_lines(record_of(book))
    assert line.startswith("D3: its usual bid fell from ")
    assert line.endswith("of the supply, starting on 5 Aug 2025.")


def test_the_report_is_one_page_whatever_the_names(tmp_path):
    book = book_ending(WEAK | {"N": [(None, 1)]}, security="<b>Ẅ & ₩</b> " * 60, reference=None)
    study = run_study(book, replace(QUICK, peers=6))
    export_auction_report(study, tmp_path / "a.pdf")
    (page,) = PdfReader(tmp_path / "a.pdf").pages
    text = " ".join(page.extract_text().split())
    for words in (
        "<b>Ẅ & ₩</b>",
        "Its peers: 6 auctions",
        "against those of its peers",
        "shading?",
    ):
        assert words in text
    export_auction_report(study, tmp_path / "a.docx", "T0")
    document = docx.Document(tmp_path / "a.docx")
    assert document.paragraphs[1].text == "Auction T0, pay-as-bid."
    assert len(document.inline_shapes) == 1
    with pytest.raises(InputError, match="no auction called 'T9'"):
        export_auction_report(study, tmp_path / "a.pdf", "T9")


@pytest.fixture
def run(tmp_path, capsys):
    lines = [
        f"{name},2025-03-{day},{bidder},{price},6,10"
        for name, day in (("B", 10), ("A", 17))
        for bidder, price in (("Ash", 99), ("Elm", 98), ("Oak", 97))
    ]
    (file := tmp_path / "bids.csv").write_text(
        "\n".join(["auction,date,bidder,price,quantity,supply", *lines])
    )
    quick = "--format", "uniform", "--no-forecast", "--no-diagnostics", "--set", "bootstrap=0"

    def command(*options):
        return main(["run", str(file), *quick, *map(str, options)]), *capsys.readouterr()

    return command


def test_the_command_reports_on_the_latest_and_scores_under_codes(run, tmp_path):
    path = tmp_path / "week.pdf"
    options = "--json", "--code-names", "--set", "least_award_percent=40"
    status, out, said = run("--auction-report", path, *options)
    assert (status, f"Wrote {path}, on auction A" in said) == (0, True)
    assert "17 Mar 2025" in PdfReader(path).pages[0].extract_text()
    assert [row["met"] for row in json.loads(out)["obligations"]] == [True, True, False]
    assert not any(name in out for name in ("Ash", "Elm", "Oak"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--auction-report", "week.txt"], "a .pdf or a .docx file"),
        (["--auction-report", "week.pdf", "--auction", "Z"], "called 'Z'. The latest is A."),
        (["--auction", "A"], "--auction-report, which is not given"),
        (["--set", "least_bid_percent=101"], "from 0 to 100"),
    ],
)
def test_the_command_refuses_before_it_computes(run, options, message):
    status, out, said = run(*options)
    assert (status, out) == (2, "")
    assert message in said
