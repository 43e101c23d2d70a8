import csv
import io
import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace

import docx
import pypdf
import pytest

from core.storage import open_project, save_project
from main import main
from tests.helpers import DATA, ROOT, SWISS_COLUMNS, random_bids, real_file, rows_of
from tests.projects import whole_project

CLEAN = str(DATA / "messy/clean.csv")
QUICK = ["--format", "discriminatory", "--set", "bootstrap=10"]


@pytest.fixture
def stopout(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def test_read_prints_the_bids_in_a_fixed_order(stopout):
    status, out, _ = stopout("read", DATA / "messy/cumulative.xlsx")
    assert status == 0
    assert out == stopout("read", CLEAN)[1]
    printed, clean = list(csv.DictReader(io.StringIO(out))), rows_of(DATA / "messy/clean.csv")
    assert sorted(map(repr, printed)) == sorted(map(repr, clean))


def test_read_needs_no_supply_or_format_and_reads_its_own_output(stopout, tmp_path):
    (path := tmp_path / "bids.csv").write_text("bidder,price,quantity\nB,9,1\nA,NC,3\nB,9,2.5\n")
    out = stopout("read", path)[1]
    assert out == "auction,bidder,price,quantity,supply\n1,A,,3,\n1,B,9,3.5,\n"
    path.write_text(out)
    assert stopout("read", path, "--blank-price", "noncompetitive")[1] == out


@pytest.mark.parametrize("auctions", [3, 9])
def test_a_plain_run_says_what_a_whole_one_does(stopout, tmp_path, auctions):
    """With three auctions there is no forecast, and the summary has the benchmark's tests."""
    rows = rows_of(DATA / "markets/eight-discriminatory-1.csv")
    kept = list(dict.fromkeys(row["auction"] for row in rows))[:auctions]
    with (path := tmp_path / "bids.csv").open("w", newline="") as file:
        (writer := csv.DictWriter(file, rows[0])).writeheader()
        writer.writerows(row for row in rows if row["auction"] in kept)
    plain = stopout("run", path, *QUICK)[1]
    whole = stopout("run", path, *QUICK, "--set", "threads=1", "--out", tmp_path / "all.json")[1]
    assert plain == whole
    assert ("no forecast:" in plain, "90% range is" in plain) == (True, auctions == 9)


def test_run_prints_the_promised_tables(stopout):
    status, out, _ = stopout("run", CLEAN, *QUICK, "--json")
    results = json.loads(out)
    promised = {
        "auctions": "auction format supply bidders stop_out average_price revenue verdict note "
        "truthful_price_low truthful_price_high vickrey_price_low vickrey_price_high "
        "efficiency_loss_max truthful_price_low_p05 truthful_price_high_p95",
        "awards": "auction bidder quantity payment",
        "cells": "auction bidder start end bid raw_low raw_high low high status low_p05 high_p95",
    }
    assert (status, results["schema"], results["points"]) == (0, 1, [])
    assert results["settings"]["method"] == "bounds"
    assert (len(results["diagnostics"]), len(results["overview_auctions"])) == (15, 3)
    without = json.loads(stopout("run", CLEAN, *QUICK, "--json", "--no-diagnostics")[1])
    assert (list(without), without["diagnostics"]) == (list(results), [])
    for table, columns in promised.items():
        assert set(columns.split()) <= set(results[table][0])


def test_run_prints_a_summary_and_writes_files(stopout, tmp_path):
    status, out, _ = stopout(
        "run", CLEAN, *QUICK, "--out", tmp_path / "r.xlsx", "--out", tmp_path / "r"
    )
    assert status == 0
    _, forecast, *_, benchmark, _ = out.split("\n\n")
    assert "A forecast needs at least" in forecast
    assert "which is no forecast" in benchmark
    assert "uniform price" in benchmark
    assert len(out.splitlines()) <= 24
    assert len(rows_of(tmp_path / "r/auctions.csv")) == 3
    assert (tmp_path / "r.xlsx").stat().st_size > 0


def test_the_memo_is_written_by_its_flag_or_by_its_name(stopout, tmp_path):
    save_project(whole_project(), project := tmp_path / "a.stopout")
    flagged, named, word = (tmp_path / name for name in ("a.pdf", "Q3 Memo.pdf", "b.docx"))
    assert stopout("run", project, "--memo", flagged, "--out", named, "--out", word)[0] == 0
    assert [len(pypdf.PdfReader(path).pages) for path in (flagged, named)] == [2, 2]
    assert "How far to trust it" in [each.text for each in docx.Document(word).paragraphs]


def test_levers_are_printed_and_tabled_and_need_the_forecast(stopout, tmp_path):
    save_project(whole_project(), project := tmp_path / "a.stopout")
    assert re.search(r"One more bidder +earns", stopout("run", project, "--levers")[1])
    rows = json.loads(stopout("run", project, "--levers", "--json")[1])["levers"]
    assert [row["policy"] for row in rows[:2]] == ["extra_bidders=1", "extra_bidders=-1"]
    status, _, err = stopout("run", project, "--levers", "--no-forecast")
    assert (status, "--levers needs the forecast" in err) == (2, True)


def test_the_forecast_is_made_unless_it_is_declined(stopout):
    made, declined = (
        json.loads(stopout("run", CLEAN, *QUICK, "--no-diagnostics", "--json", *more)[1])
        for more in ((), ("--no-forecast",))
    )
    [row] = made.pop("forecast")
    assert (row["other_format"], row["price_change"], row["verdict"]) == (
        "uniform",
        None,
        "undecided",
    )
    assert declined.pop("forecast") == []
    assert made == declined


def test_a_folder_keeps_no_table_of_an_earlier_run(stopout, tmp_path):
    for method, has_points in (("marginal", True), ("bounds", False)):
        stopout("run", CLEAN, *QUICK, "--set", f"method={method}", "--out", tmp_path / "r")
        assert bool(rows_of(tmp_path / "r/points.csv")) == has_points


def test_a_saved_recipe_is_used_again_and_options_override_it(stopout, tmp_path):
    (path := tmp_path / "bids.csv").write_text("w,x,y\nA,9,1\n")
    options = ["--column", "bidder=w", "--column", "price=x", "--column", "quantity=y"]
    stopout("read", path, *options, "--supply", 5, "--save-recipe", tmp_path / "recipe.json")
    assert stopout("read", path, "--recipe", tmp_path / "recipe.json")[1].endswith("1,A,9,1,5\n")
    again = stopout("read", path, "--recipe", tmp_path / "recipe.json", "--supply", 7)
    assert again[1].endswith("1,A,9,1,7\n")


def test_a_covariate_is_imported_by_naming_it_and_sensitivity_is_a_table(stopout, tmp_path):
    rows = [
        f"{auction},{name},{price},{quantity},12,{auction**2}"
        for auction in range(4)
        for name, bid in random_bids(auction).items()
        for price, quantity in bid
    ]
    (path := tmp_path / "b.csv").write_text(
        "\n".join(["auction,bidder,price,quantity,supply,VIX", *rows])
    )
    settings = [f"--set={each}" for each in ("pool=kernel", "covariates=vix", "groups=size")]
    command = ["run", path, "--format", "uniform", "--set=bootstrap=5", *settings, "--sensitivity"]
    results = json.loads(stopout(*command, "--json")[1])
    assert 1 < results["auctions"][0]["effective_auctions"] < 3
    assert {"auction", "bidder", "step", "quantity", "raw_value", "value", "status"} <= set(
        results["points"][0]
    )
    assert [row["group"] for row in results["group_totals"]] == ["large", "small"]
    assert "method=kastl" in [row["settings"] for row in results["sensitivity"]]
    text = stopout(*command, "--details")[1]
    assert all(each in text for each in ("cannot rank", "Surplus left", "large", "Method: Kastl"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (None, QUICK, r"bids\.csv was not found"),
        ("bidder,price\nA,1\n", QUICK, "quantity column is missing.*--column quantity=HEADER"),
        ("bidder,price,quantity\nA,1,1\nB,tbc,1\n", QUICK, "cell B3.*'tbc', which is not a number"),
        ("bidder,price,quantity\nA,1,1\n", QUICK, "supply is not known.*--supply"),
        ("bidder,price,quantity\nA,1,1\n", ["--supply", "1"], "never guessed.*--format"),
        ("bidder,price,quantity\nA,1,1\n", ["--column", "price=Kurs"], "no column 'Kurs'"),
        ("", ["--column", "prize=a"], "no role 'prize'"),
        ("", ["--supply", "-3"], "--supply must be a number above zero"),
        ("", ["--format", "dutch"], "--format must be discriminatory or uniform"),
        ("", ["--encoding", "hex"], "no text encoding"),
        ("", ["--recipe", CLEAN], "not a Stopout recipe"),
        ("", ["--out", "report.odt"], r"does not write \.odt"),
        ("", ["--memo", "memo.html"], r"a memo is written as a \.pdf or a \.docx"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(stopout, tmp_path, text, options, message):
    if text is not None:
        (tmp_path / "bids.csv").write_text(text)
    status, out, err = stopout("run", tmp_path / "bids.csv", *options)
    assert (status, out) == (2, "")
    assert re.search(message, err)


def python(*arguments, **variables):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in unset} | variables
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")


def test_reading_loads_none_of_the_slow_libraries():
    script = (
        f"import main, sys; main.main(['read', {CLEAN!r}]);"
        "sys.exit(sorted({'scipy', 'numba', 'pandas', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


def test_the_commands_print_utf8_and_never_import_qt():
    script = (
        f"import main, sys; main.main(['read', {CLEAN!r}]);"
        f"main.main(['run', {CLEAN!r}, *{QUICK}]); sys.exit('PySide6' in sys.modules)"
    )
    done = python("-c", script, PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert "Işık Yatırım" in done.stdout


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_command_offered_works(stopout, monkeypatch):
    done = python("main.py")
    assert "no display" in done.stderr
    monkeypatch.chdir(ROOT)
    status, out, _ = stopout(
        *shlex.split(done.stderr.strip().splitlines()[-1])[1:], "--set", "bootstrap=0"
    )
    assert status == 0
    assert "This rests on 78 auctions" in " ".join(out.split())


@pytest.mark.slow
def test_the_swiss_auctions_run_to_a_verdict(stopout):
    columns = [part for pair in SWISS_COLUMNS.items() for part in ("--column", "=".join(pair))]
    path, plain = real_file("swiss-import-quota.csv"), ("--format=discriminatory", "--no-forecast")
    results = json.loads(stopout("run", path, *columns, *plain, "--json")[1])
    rows = {row["auction"]: row for row in results["auctions"]}
    assert results["settings"]["bootstrap"] == 200
    assert "Only one bidder" in rows.pop("30407")["note"]
    assert len(rows) == 39
    for row in rows.values():
        assert row["verdict"] in ("actual-higher", "benchmark-higher", "inconclusive")
        assert row["stop_out"] <= row["truthful_price_low"] <= row["truthful_price_high"]
        assert row["truthful_price_low_p05"] <= row["truthful_price_high_p95"]


def test_a_project_is_saved_changed_and_run_without_its_bid_file(stopout, tmp_path):
    (bids := tmp_path / "bids.csv").write_bytes((DATA / "messy/clean.csv").read_bytes())
    project = tmp_path / "a & b.stopout"
    first = stopout("run", bids, *QUICK, "--json", "--out", project)[1]
    bids.unlink()
    assert stopout("run", project, "--json")[1] == first
    assert stopout("run", project, "--json", "--recompute")[1] == first
    changed = json.loads(stopout("run", project, "--json", "--set", "pool=all")[1])["settings"]
    assert (changed["pool"], changed["bootstrap"]) == ("all", 10)
    for wrong, cause in (("--per=1", "is for bid files"), ("--scenario=X", "only Base")):
        status, _, err = stopout("run", project, wrong)
        assert (status, cause in err) == (2, True)


def test_codes_replace_names_and_their_key_is_saved(stopout, tmp_path):
    out = stopout("read", CLEAN, "--code-names", "--save-codes", tmp_path / "key.csv")[1]
    key = {row["code"]: row["bidder"] for row in rows_of(tmp_path / "key.csv")}
    decoded = (row | {"bidder": key[row["bidder"]]} for row in csv.DictReader(io.StringIO(out)))
    assert sorted(map(repr, decoded)) == sorted(map(repr, rows_of(DATA / "messy/clean.csv")))


@pytest.mark.parametrize("arguments", [["sliver.csv"], ["zero-rate.csv", "--quote=rate"]])
def test_a_degenerate_auction_has_no_equilibria_and_says_why_once(stopout, arguments):
    name, *options = arguments
    quick = "--format=uniform", "--set=bootstrap=0", "--no-diagnostics", "--equilibrium"
    status, out, _ = stopout("run", DATA / "edge" / name, *options, *quick)
    assert (status, " ".join(out.split()).count("no bidding to solve for")) == (0, 1)


def test_the_tick_is_told_and_can_be_set(stopout):
    assert "note: The tick is 0.005, the largest step" in stopout("read", CLEAN)[2]
    shifted = DATA / "edge/round-shifted.csv"
    assert "warning: The tick of 0.5 is inferred from only 2" in stopout("read", shifted)[2]
    assert "The tick is 0.01, as you set it." in stopout("read", shifted, "--tick", "0.01")[2]
    assert stopout("read", DATA / "edge/one-price.csv")[2].count("cannot tell the tick") == 1
    status, _, error = stopout("read", shifted, "--tick", "0.2")
    assert (status, "cell C3 (line 3): The quote 99.51" in error) == (2, True)


def test_stale_results_are_computed_again(stopout, tmp_path):
    plain = [*QUICK, "--set", "pool=own", "--no-forecast", "--no-diagnostics"]
    stopout("run", DATA / "edge/round.csv", *plain, "--out", path := tmp_path / "a.stopout")
    project = open_project(path)
    other = replace(project.scenario.settings, cells=2)
    save_project(project.revised(settings=other, study=project.scenario.study), path)
    _, out, error = stopout("run", path, *plain[-2:], "--json")
    assert "are stale, and are not used: they were computed with other settings (cells)" in error
    assert len(json.loads(out)["cells"]) == 2 * 8


def test_rows_are_chosen_by_options_that_join_those_of_a_recipe(stopout, tmp_path):
    path, recipe = DATA / "office/buy-and-sell.csv", tmp_path / "recipe.json"
    assert "--keep HEADER=VALUE" in stopout("read", path)[2]
    assert "is written HEADER=VALUE" in stopout("read", path, "--keep", "Side")[2]
    assert stopout("read", path, "--ignore", "Side")[1].count("\n") == 5
    stopout("read", path, "--keep", "Side=Buy", "--save-recipe", recipe)
    chosen = ["--keep", "Quantity=200", "--keep", "Quantity=310", "--negative", "Side=Buy"]
    assert stopout("read", path, "--recipe", recipe, *chosen)[1].endswith("Bank,-99.52,200,\n")


def test_a_coded_export_withholds_the_rows_that_were_chosen_by_name(stopout):
    options = ["--format", "uniform", "--supply", 300, "--set", "bootstrap=0", "--no-forecast"]
    chosen = ["--drop", "Bidder=Rookery Trust", "--code-names", "--json", "--no-diagnostics"]
    status, out, _ = stopout("run", DATA / "office/price-header.csv", *options, *chosen)
    assert (status, "Rookery" in out) == (0, False)
