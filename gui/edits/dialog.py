"""All auctions, bidders and lines as imported, each with a tick; and the bidders' groups."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QTabWidget,
    QWidget,
)

from core.auction import BidLine, Edits
from core.auction.book import natural_order
from core.auction.edits import struck_lines
from core.display.table import Column, without_empty_columns
from core.errors import InputError
from core.project import Project
from core.text.numbers import fixed, quantity_text
from gui.edits._tick_table import TickTable
from gui.parts.form import Choice
from gui.parts.labels import Banner, button, label
from gui.parts.layout import ROOM_IF_LEFT, column, row
from gui.state.document import Document

_ABOUT = (
    "Untick what the current scenario is to leave out; the space bar does so for all selected "
    "rows. Auctions are then cleared as if those bids had never been made. Your files stay as they "
    "are."
)
_whole = partial(fixed, decimals=0)


class EditsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Groups and Exclusions")
        self._document, project = document, document.project
        self._edits, self._codes = project.scenario.edits, project.bidder_codes()
        self._lines: dict[str, list[BidLine]] = defaultdict(list)
        for line in (line for reading in project.readings for line in reading.lines):
            self._lines[line.auction].append(line)
        self._auctions = [a for own in project.readings if own.book for a in own.book.auctions]
        self._auctions.sort(key=lambda auction: natural_order(auction.name))
        self._attended = Counter(name for auction in self._auctions for name in auction.bidders)
        self._bidders = sorted(self._attended, key=natural_order)

        self.auctions, self.bidders = TickTable("Auctions"), TickTable("Bidders")
        self.lines, self.auction = TickTable("Lines of one auction"), Choice(20)
        self.auction.setAccessibleName("Auction")
        self.auction.addItems([auction.name for auction in self._auctions])
        self.auction.setCurrentText(document.auction)
        self.group = QLineEdit(placeholderText="A name, or empty for the file's")
        self.group.setAccessibleName("Group")
        self.set_group, self.problem = button("Set &Group"), Banner()
        self.tabs = QTabWidget()
        self.tabs.addTab(_page(self.auctions), "&Auctions")
        caption = label("Group of the selected bidders:", wrap=False)
        self.tabs.addTab(_page(self.bidders, caption, self.group, self.set_group), "&Bidders")
        self.tabs.addTab(_page(self.lines, label("Auction:", wrap=False), self.auction), "&Lines")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        everything = buttons.addButton("&Include All", QDialogButtonBox.ButtonRole.ResetRole)
        self.setLayout(column(label(_ABOUT), self.tabs, self.problem, buttons))
        self.resize(720, 560)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        everything.clicked.connect(self._include_all)
        self.set_group.clicked.connect(self._name_group)
        self.auction.currentIndexChanged.connect(self._show_lines)
        for table in (self.auctions, self.bidders, self.lines):
            table.ticked.connect(self._read_ticks)
        self._show_all()

    def accept(self) -> None:
        # Enter in the field names the group; it must not also close the dialog.
        if self.group.hasFocus():
            self._name_group()
            return
        try:
            self._document.edit("Groups and Exclusions", self._revised())
        except InputError as error:
            self.problem.say(str(error))
        else:
            super().accept()

    def _revised(self) -> Project:
        """Return the project with the edits made, and set to use any groups that are named here."""
        project, settings = self._document.project, self._document.settings
        if self._edits.groups != project.scenario.edits.groups:
            if self._edits.groups:
                settings = replace(settings, groups="column")
            elif settings.groups == "column" and not self._stated_groups():
                settings = replace(settings, groups=type(settings).groups)
        return project.revised(edits=self._edits, settings=settings)

    def _stated_groups(self) -> dict[str, str]:
        return {
            name: facts.group
            for auction in self._auctions
            for name, facts in zip(auction.bidders, auction.bidder_facts, strict=True)
            if facts.group
        }

    def _shown_lines(self) -> list[BidLine]:
        return self._lines[self._auctions[self.auction.currentIndex()].name]

    def _show_all(self) -> None:
        columns = [
            *(Column("Auction"), Column("Date"), Column("Security")),
            *(Column("Supply", quantity_text), Column("Bidders", _whole), Column("Lines", _whole)),
        ]
        rows = [
            [
                *(a.name, str(a.terms.date or ""), a.terms.security or ""),
                *(a.supply or math.nan, len(a.bidders), len(self._lines[a.name])),
            ]
            for a in self._auctions
        ]
        self.auctions.show_rows(*without_empty_columns(columns, rows))
        gone = self._edits.excluded_auctions
        self.auctions.show_unticked(i for i, a in enumerate(self._auctions) if a.name in gone)
        self._show_bidders()
        self._show_lines()

    def _show_bidders(self) -> None:
        groups = self._stated_groups() | dict(self._edits.groups)
        gone = self._edits.excluded_bidders
        code = Column("Code", help="What stands for the name when names are replaced by codes.")
        self.bidders.show_rows(
            [Column("Bidder"), code, Column("Auctions", _whole), Column("Group")],
            [[n, self._codes[n], self._attended[n], groups.get(n, "")] for n in self._bidders],
        )
        self.bidders.show_unticked(i for i, name in enumerate(self._bidders) if name in gone)

    @Slot()
    def _show_lines(self) -> None:
        lines, quoting = self._shown_lines(), self._auctions[0].scale.quoting
        quote = Column(
            quoting.quote.capitalize(),
            lambda q: "non-competitive" if math.isnan(q) else f"{q:.12g}",
        )
        self.lines.show_rows(
            [Column("Bidder"), quote, Column("Quantity", quantity_text)],
            [
                [own.bidder, math.nan if own.quote is None else own.quote, own.quantity]
                for own in lines
            ],
        )
        struck = struck_lines(lines, self._edits)
        self.lines.show_unticked(place for place, is_struck in enumerate(struck) if is_struck)

    @Slot()
    def _read_ticks(self) -> None:
        lines = self._shown_lines()
        elsewhere = (
            each for each in self._edits.excluded_lines if each.auction != lines[0].auction
        )
        self._edits = replace(
            self._edits,
            excluded_auctions=frozenset(self._auctions[i].name for i in self.auctions.unticked),
            excluded_bidders=frozenset(self._bidders[i] for i in self.bidders.unticked),
            excluded_lines=(*elsewhere, *(lines[i] for i in self.lines.unticked)),
        )
        self.problem.say("")

    @Slot()
    def _name_group(self) -> None:
        chosen = {self._bidders[place] for place in self.bidders.selection}
        self.problem.say("" if chosen else "Select the bidders first.")
        groups = {name: own for name, own in self._edits.groups.items() if name not in chosen}
        if name := " ".join(self.group.text().split()):
            groups |= dict.fromkeys(sorted(chosen), name)
        self._edits = replace(self._edits, groups=groups)
        self._show_bidders()

    @Slot()
    def _include_all(self) -> None:
        self._edits = Edits(groups=self._edits.groups, amounts=self._edits.amounts)
        self._show_all()


def _page(table: QWidget, *controls: QWidget) -> QWidget:
    page, shares = QWidget(), ((each, int(isinstance(each, QLineEdit))) for each in controls)
    page.setLayout(column(row(*shares, ROOM_IF_LEFT), table))
    return page
