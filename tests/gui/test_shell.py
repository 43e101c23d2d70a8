import sys
from collections import Counter
from pathlib import Path

import pypdf
import pytest
from defusedxml import ElementTree
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QTextDocument
from PySide6.QtWidgets import QFileDialog, QLabel, QSplitter

from gui.parts.panel import PlotPanel
from gui.parts.view import View
from gui.shell.theme import choose_theme
from gui.state import document
from tests.gui.driving import show, trigger, wait_for
from tests.projects import ODD_FOLDER, ODD_NAMES, whole_project


@pytest.fixture
def opened(window):
    window.filing.start(whole_project())
    yield window
    choose_theme("system")


def test_every_plot_exports_on_white_even_in_the_dark(qtbot, opened, tmp_path):
    trigger(opened, "Dark")
    show(opened, "diagnostics")
    pictures = [bool(each.picture) for each in opened.document.study.diagnostics]
    opened.workspace.diagnostics.tests.setCurrentRow(pictures.index(True))
    drawn = 0
    workspace = opened.workspace
    views = workspace.answer, workspace.bidders, workspace.overview, workspace.diagnostics
    views += workspace.incidence, workspace.counterfactuals, workspace.what_if, workspace.scenarios
    for view in views:
        workspace.show_view(view)
        wait_for(qtbot, workspace.overview.runner)
        drawn += any(each.can_export for each in view.findChildren(PlotPanel))
        for plot in (each for each in view.findChildren(PlotPanel) if each.can_export):
            stem = tmp_path / ODD_FOLDER / str(id(plot))
            plot.save_to(f"{stem}.svg")
            plot.save_to(f"{stem}.png")
            plot.copy()
            assert len(list(ElementTree.parse(f"{stem}.svg").iter())) > 30
            image = QImage(f"{stem}.png")
            assert image.pixelColor(2, image.height() // 2).name() == "#ffffff"
            assert QGuiApplication.clipboard().image().size() == image.size()
            assert plot.canvas.backgroundBrush().color().lightness() < 80
    assert drawn == len(views)


def test_an_svg_draws_the_bid_where_the_image_does(qtbot, opened, tmp_path):
    opened.resize(1280, 720)
    show(opened, "bidders")
    qtbot.wait(50)
    plot = opened.workspace.bidders.plot
    plot.save_to(str(tmp_path / "a.svg"))
    plot.save_to(str(tmp_path / "a.png"))

    def dark_pixels(image):
        small = image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
        places = ((x, y) for x in range(*inside[::2]) for y in range(*inside[1::2]))
        return {place for place in places if small.pixelColor(*place).value() < 128}

    # Clear of the title, and of the axes, whose hairlines are thinner in the denser image.
    box = plot.plots[0].vb.sceneBoundingRect().adjusted(4, 30, -4, 10).getCoords()
    size = QImage(str(tmp_path / "a.svg")).size()
    inside = [round(each * size.width() / plot.canvas.viewport().width()) for each in box]
    drawn, painted = (dark_pixels(QImage(str(tmp_path / name))) for name in ("a.svg", "a.png"))
    assert len(drawn) > 100
    for one, other in ((drawn, painted), (painted, drawn)):
        near = {
            (x + right, y + down) for x, y in other for right in (-1, 0, 1) for down in (-1, 0, 1)
        }
        assert len(one & near) > 0.9 * len(one)


def test_an_export_runs_in_the_background_and_says_so(qtbot, opened, tmp_path):
    opened.exporting.export_to(str(tmp_path / "a.html"))
    assert not opened.menus.actions["PDF Report"].isEnabled()
    wait_for(qtbot, opened.exporting.runner)
    assert opened.standing.text() == "Exported to a.html"
    assert (tmp_path / "a.html").stat().st_size > 10_000


@pytest.mark.parametrize(("kind", "ending"), [("PDF (*.pdf)", ".pdf"), ("Word", ".docx")])
def test_the_memo_takes_the_kind_that_is_chosen(qtbot, opened, tmp_path, monkeypatch, kind, ending):
    def choose(_, __, offered, kinds):
        chosen = next(each for each in kinds.split(";;") if each.startswith(kind))
        return str(tmp_path / Path(offered).name), chosen

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    opened.menus.actions["Memo"].trigger()
    wait_for(qtbot, opened.exporting.runner)
    assert opened.standing.text() == f"Exported to memo{ending}"
    assert ending != ".pdf" or len(pypdf.PdfReader(tmp_path / "memo.pdf").pages) == 2


def test_names_stay_text_in_labels_and_tooltips(opened):
    def as_read(markup):
        (text := QTextDocument()).setHtml(markup)
        return text.toPlainText()

    item = opened.workspace.navigator.tree.topLevelItem(0)
    item.setExpanded(True)
    assert {as_read(item.child(i).toolTip(0)) for i in range(5)} == set(ODD_NAMES)
    show(opened, "bidders")
    for place, name in enumerate(opened.document.result.auction.bidders):
        opened.document.select("T0", place)
        assert name in opened.workspace.bidders.title.text()
    formats = {each.textFormat() for each in opened.workspace.findChildren(QLabel) if each.text()}
    assert Qt.TextFormat.AutoText not in formats


def test_an_unexpected_error_gives_details_and_leaves_the_project(
    qtbot, opened, monkeypatch, tmp_path
):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", opened.faults.report)
        patch.setattr(document, "run_study", lambda *_, **__: 1 / 0)
        trigger(opened, "Run Again")
        qtbot.waitUntil(lambda: bool(opened.faults.dialog and opened.document.problem))
    opened.faults.dialog.copy.click()
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    assert opened.filing.save_to(tmp_path / "a.stopout")
    trigger(opened, "Run Again")
    wait_for(qtbot, opened.document.runner)
    assert opened.document.is_complete


def test_the_layout_and_theme_are_remembered(qtbot, new_window, opened):
    opened.workspace.setSizes([0, 900, 200])
    trigger(opened, "Dark")
    opened.filing.start(None)
    opened.close()
    again = new_window()
    again.filing.start(whole_project())
    assert again.workspace.sizes()[0] == 0
    assert again.menus.actions["Dark"].isChecked()
    trigger(again, "Reset Layout")
    assert again.workspace.sizes()[0] > 100


def test_a_view_is_made_only_when_it_is_shown_and_then_has_its_dividers(new_window, opened):
    def divider(window):
        show(window, "history")
        return window.workspace.history.findChild(QSplitter)

    assert opened.findChildren(View) == [opened.workspace.answer]
    divider(opened).setSizes([1, 1000])
    moved = divider(opened).saveState()
    assert len(opened.findChildren(View)) == 2
    opened.filing.start(None)
    opened.close()
    kept, reset = new_window(), new_window()
    for window in (kept, reset):
        window.filing.start(whole_project())
    assert divider(kept).saveState() == moved
    trigger(reset, "Reset Layout")
    assert divider(reset).saveState() != moved


def test_no_shortcut_is_used_twice(window):
    actions = window.menus.actions.values()
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert len(keys) > 20
    assert max(keys.values()) == 1
