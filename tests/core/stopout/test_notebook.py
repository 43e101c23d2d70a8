"""Stopout as a researcher meets it."""

import doctest
import inspect
import pydoc
import re
from dataclasses import fields, is_dataclass
from itertools import product

import matplotlib
import numpy as np
import pandas as pd
import pytest
import stopout
from matplotlib import pyplot
from matplotlib.figure import Figure

from tests import interface
from tests.helpers import ROOT, book_of, random_bids
from tests.projects import ODD_NAMES, whole_project


@pytest.fixture
def study():
    return whole_project().scenario.study


@pytest.mark.parametrize("page", ["reference/scripting", "methods/papers"])
def test_the_manuals_examples_print_what_it_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    text = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    with pd.option_context("display.width", 200, "display.max_columns", None):
        failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
            examples
        )
    pyplot.close("all")
    assert (failed, tried > 10) == (0, True)


def test_it_offers_all_that_is_public_and_the_manual_lists_it():
    names = (name.replace(".refreshing.", ".") for name in interface.names())
    public = {name.split(".")[2] for name in names if name.startswith("core.")}
    assert set(stopout.__all__) == public - {"Figure", "Parties"} | {"__version__"}
    page = (ROOT / "docs/reference/scripting.md").read_text(encoding="utf-8")
    listed = page.partition("## All the names")[2]
    assert set(stopout.__all__) - set(re.findall(r"`(\w+)`", listed)) == set()


def test_all_that_is_public_has_a_docstring():
    bare = []
    for name in stopout.__all__:
        value = getattr(stopout, name)
        members = inspect.getmembers(value) if inspect.isclass(value) else []
        for part, each in [("", value), *members]:
            is_code = inspect.isfunction(each) or inspect.ismethod(each) or inspect.isclass(each)
            # A dataclass without one is given its signature.
            is_bare = (each.__doc__ or f"{name}(").startswith(f"{name}(")
            if is_bare and not part.startswith("_") and (is_code or isinstance(each, property)):
                bare.append(f"{name}.{part}")
    assert bare == []


@pytest.mark.parametrize("kind", [stopout.Settings, stopout.Recipe, stopout.WhatIf])
def test_help_explains_each_choice(kind):
    shown = " ".join(pydoc.render_doc(kind, renderer=pydoc.plaintext).replace("|", " ").split())
    specs = {each.name: each.metadata["spec"] for each in fields(kind) if each.metadata}
    assert len(specs) > 1
    for name, spec in specs.items():
        assert f"{name}={getattr(kind, name)!r}" in shown
        assert spec.help in shown


def test_every_part_of_a_project_has_a_short_repr():
    seen, waiting = {}, [whole_project()]
    while waiting:
        if is_dataclass(value := waiting.pop()):
            seen[type(value).__name__] = max(seen.get(type(value).__name__, 0), len(repr(value)))
            waiting += [getattr(value, each.name) for each in fields(value) if each.name[0] != "_"]
        elif isinstance(value, tuple):
            waiting += value
    assert {"Study", "Reading", "ValueBands", "Equilibria", "Diagnostic"} <= seen.keys()
    assert {name: length for name, length in seen.items() if length > 600} == {}
    assert repr(stopout.Settings(pool="all", seed=0)) == "Settings(pool='all')"


def test_a_study_and_a_book_go_through_their_auctions_names(study):
    for each in (study, study.book):
        assert (list(each), len(each)) == (["T0", "T1", "T2", "T3"], 4)
        assert ("T1" in each, "T9" in each, 0 in each) == (True, False, False)


def test_auto_is_the_same_as_none():
    assert stopout.Settings(method="auto", delta="auto", covariates="auto") == stopout.Settings()
    with pytest.raises(stopout.InputError, match="The setting cells must be"):
        stopout.Settings(cells="auto")


def test_one_auction_may_be_named_without_a_list(study):
    assert stopout.with_equilibria(study, "T0").equilibria == study.equilibria
    with pytest.raises(stopout.InputError, match="no auction called 'T9'"):
        stopout.with_equilibria(study, "T9")


def test_each_dataframe_holds_its_tables_rows(study):
    tables = stopout.result_tables(study)
    assert study.table_names == tuple(tables)
    for name, rows in tables.items():
        frame = study.table(name)
        assert frame.astype(object).where(frame.notna(), None).to_dict("records") == rows


def test_an_empty_dataframe_has_the_columns_and_types_of_a_full_one(study):
    bare = stopout.run_study(book_of({"A": [(9, 1)]}, supply=1))
    for name in ("cells", "sensitivity", "equilibria", "periods", "elasticity", "summary"):
        assert (len(bare.table(name)), len(study.table(name)) > 0) == (0, True)
        pd.testing.assert_series_equal(bare.table(name).dtypes, study.table(name).dtypes)
    with pytest.raises(stopout.InputError, match=r"no table called 'cell'.* cells"):
        study.table("cell")


@pytest.mark.parametrize(
    ("deed", "remedy"),
    [
        (lambda: stopout.Recipe(supply=-1), "The recipe's supply must be"),
        (lambda: stopout.simulate("top-ups", seed=-1), "The argument seed"),
        (lambda: stopout.run_study(book_of({"A": [(9, 1)]})), "or supply=N in the Recipe."),
        (
            lambda: stopout.run_study(book_of({"A": [(9, 1)]}, format=None)),
            "format='discriminatory' or 'uniform' or 'hybrid' in the Recipe.",
        ),
        (
            lambda: stopout.read_bids(pd.DataFrame({"x": ["A"], "price": [1], "quantity": [1]})),
            "columns={'bidder': HEADER} in the Recipe.",
        ),
    ],
)
def test_errors_name_arguments(deed, remedy):
    with pytest.raises(stopout.InputError, match=re.escape(remedy)) as caught:
        deed()
    assert "--" not in str(caught.value)


def test_a_bidders_plot_has_its_bid_and_every_cell_of_its_band(study):
    for name in ODD_NAMES:
        axes = study.plot_bidder("T0", name, ax=Figure().add_subplot())
        axes.figure.draw_without_rendering()
        cells = study.table("cells").query("auction == 'T0' and bidder == @name")
        outlines = [each.get_xy() for each in axes.patches if each.get_label()]
        corners = {(x, y) for outline in outlines for x, y in outline.tolist()}
        for x, y in product(("start", "end"), ("low", "high")):
            assert set(zip(cells[x], cells[y], strict=True)) <= corners
        assert set(axes.lines[0].get_ydata()) == set(cells["bid"])
        assert axes.get_title() == f"Bidder {name}, auction T0"


def test_bids_in_yields_are_drawn_in_yields_unless_prices_are_asked_for():
    book = book_of(bids := random_bids(0), stopout.Quoting(quote="yield"), supply=6, days=91)
    study = stopout.run_study(book, stopout.Settings(bootstrap=0))
    in_yields = study.plot_bidder("1", "B0", ax=Figure().add_subplot())
    drawn = np.unique(in_yields.lines[0].get_ydata())
    assert drawn == pytest.approx(sorted(quote for quote, _ in bids["B0"]))
    assert in_yields.yaxis_inverted()
    in_prices = study.plot_bidder("1", "B0", ax=Figure().add_subplot(), as_yield=False)
    assert in_prices.get_ylabel() == "Price per 100"
    for names in (("2", "B0"), ("1", "B9")):
        with pytest.raises(stopout.InputError, match="There is no"):
            study.plot_bidder(*names)
