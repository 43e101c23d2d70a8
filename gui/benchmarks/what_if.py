"""The selected auction's outcome with another supply or reserve, and its price at any supply."""

from dataclasses import replace

from PySide6.QtCore import Slot

from core.counterfactual.what_if import WHAT_IF_SPECS, offered
from core.display.table import cap_note
from core.display.timeline import auction_title
from core.display.what_ifs import WHAT_IF_CAVEAT, supply_picture, what_if_table, what_if_text
from core.errors import InputError
from core.study import AuctionResult, WhatIf, what_if
from core.text.numbers import quantity_text
from core.text.words import capitalised
from gui.parts.form import SpecForm
from gui.parts.labels import Banner, button, label
from gui.parts.layout import ROOM_IF_LEFT, SPARE_ROOM, lay_out, row
from gui.parts.plots import PicturePlot
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.document import Document


class WhatIfView(View):
    help_page = "reference/policies", "what-if"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self.caveat, self.problem = (
            label(scale=1.25, bold=True),
            label(faint=True),
            Banner(),
        )
        self.forms = {name: SpecForm(WHAT_IF_SPECS, [name]) for name in WHAT_IF_SPECS}
        self.reset = button("Actual Terms")
        self.table = DataTable("Outcomes with these terms")
        self.plot = PicturePlot("The average price at each supply")
        self._shown: object = None

        top = row((self.title, 1), self.axis_choice)
        terms = row(
            *((form, 1) for form in self.forms.values()), self.reset, SPARE_ROOM, spacing=16
        )
        lay_out(
            self, top, terms, self.problem, self.table, self.caveat, (self.plot, 1), ROOM_IF_LEFT
        )

        for form in self.forms.values():
            form.edited.connect(self._change)
        self.reset.clicked.connect(self._restore)
        self.plot.reset.connect(self.redraw)

    @property
    def change(self) -> WhatIf:
        return self.document.project.scenario.what_ifs.get(self.document.auction, WhatIf())

    def refresh(self, *, afresh: bool) -> None:
        result, change = self.document.result, self.change
        self.veil.cover(self.document.auction in self.document.stale)
        if result and (afresh or self._shown != (result, change)):
            self._shown = result, change
            self._show_terms(result, change)
            self._show_outcomes(result, change)

    def _show_terms(self, result: AuctionResult, change: WhatIf) -> None:
        auction, reserve = result.auction, result.auction.terms.reserve
        self.title.setText(capitalised(f"{auction_title(auction)} with {what_if_text(change)}"))
        self.plot.title = f"{self.title.text()}: the average price at each supply"
        actual = quantity_text(offered(auction)), "none" if reserve is None else f"{reserve:.12g}"
        for (name, form), text in zip(self.forms.items(), actual, strict=True):
            form.show_values(change)
            form.name_automatic(name, f"actual: {text}")
            form.setEnabled(result.clearing is not None)
        self.reset.setEnabled(change != WhatIf())

    def _show_outcomes(self, result: AuctionResult, change: WhatIf) -> None:
        axis = self.axis_for(result.auction)
        self.table.clear()
        where = " Amounts can be tried under Auctions ▸ Auction Day." * (not result.auction.supply)
        self.problem.say((" ".join(result.notes) + where).strip() if result.values is None else "")
        table = picture = None
        try:
            if result.clearing:
                table = what_if_table(result, change, axis)
                picture = supply_picture(result, change, axis)
        except InputError as error:
            self.problem.say(str(error))
        self.plot.draw(picture)
        self.table.show_whole(table)
        self.caveat.setText(f"{WHAT_IF_CAVEAT} {cap_note(self.table.rows)}")

    def _set(self, change: WhatIf) -> None:
        document, name = self.document, self.document.auction
        others = {k: own for k, own in document.project.scenario.what_ifs.items() if k != name}
        what_ifs = others | ({name: change} if change != WhatIf() else {})
        document.edit("Change What-If Terms", document.project.revised(what_ifs=what_ifs))

    @Slot(str, object)
    def _change(self, name: str, value: float | None) -> None:
        if not ((result := self.document.result) and result.clearing):
            return
        change = replace(self.change, **{name: value})
        try:
            what_if(result, change)
        except InputError as error:
            self.forms[name].problem.say(f"{error} The earlier value still holds.")
        else:
            self._set(change)

    @Slot()
    def _restore(self) -> None:
        self._set(WhatIf())
