"""The manual, and the window that shows it."""

import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument

from gui.shell._help import _anchor, contents
from tests.gui.driving import trigger
from tests.helpers import ROOT
from tests.projects import whole_project

DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))


def anchors(page):
    return [_anchor(each) for each in re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)]


def title(manual):
    return manual.text.toPlainText().partition("\n")[0]


@pytest.fixture
def manual(window):
    trigger(window, "Tutorial")
    return window.help


def test_the_contents_list_every_page_under_its_title():
    listed = [pair for titles in contents().values() for pair in titles.items()]
    assert sorted(DOCS / f"{page}.md" for page, _ in [*listed, ("README", "")]) == PAGES
    for page, name in listed:
        assert (DOCS / f"{page}.md").read_text("utf-8").startswith(f"# {name}\n")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *PAGES], ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_the_manuals_links_lead_somewhere(page):
    for file, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not heading or heading in anchors(target)


def test_each_view_has_its_help(window):
    window.filing.start(whole_project())
    for view in window.workspace.pages:
        window.workspace.show_view(view)
        trigger(window, "Stopout Help")
        page, heading = view.help_page
        assert heading in ("", *anchors(DOCS / f"{page}.md"))
        assert title(window.help) == window.help.pages.currentItem().text(0)


def test_a_link_leads_to_another_folder_and_back(window, manual):
    trigger(window, "Keyboard Shortcuts")
    place = manual.text.verticalScrollBar().value()
    manual.text.anchorClicked.emit(QUrl("../methods/estimation.md#the-pool"))
    assert title(manual) == "Estimating values"
    assert manual.text.verticalScrollBar().value() > 0
    manual.back.click()
    assert (title(manual), manual.back.isEnabled()) == ("Projects", False)
    assert manual.text.verticalScrollBar().value() == place > 0


def test_a_list_of_words_opens_from_its_link(manual):
    manual.show_page("reference/importing")
    manual.text.anchorClicked.emit(QUrl("../../resources/header_words.toml"))
    assert "bidder" in manual.text.toPlainText()
    assert title(manual) != "Bid files"


def test_a_page_in_a_folder_finds_its_pictures(manual):
    kind = QTextDocument.ResourceType.ImageResource
    assert manual.text.document().resource(kind, QUrl("../images/welcome.png")).width() > 100


def test_a_parts_name_leads_to_the_contents(manual):
    manual.pages.setCurrentItem(manual.pages.currentItem().parent())
    assert title(manual) == "The Stopout manual"


def test_a_search_goes_on_to_later_pages(qtbot, manual):
    manual.search.setText("hotelling's tube bound")
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert title(manual) == "Dealers"
    assert manual.text.textCursor().selectedText() == "Hotelling's tube bound"
