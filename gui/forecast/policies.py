"""What other terms would do once bidders adapt: supply, entry, a reserve and limits."""

from PySide6.QtCore import Slot

from core.auction.book import BidBook
from core.display.policies import (
    POLICY_LEAVES_OUT,
    Asked,
    asked_policies,
    formats_under,
    policies_table,
    policy_answer,
    policy_pictures,
    policy_words,
)
from core.display.wording import has_figures
from core.errors import InputError
from core.policies.asking import check_policy, policy_choices
from core.policies.policy import parse_policy, policy_text
from core.results.forecast import Forecast
from gui.forecast._policy_form import PolicyForm
from gui.parts.cards import Card
from gui.parts.labels import Banner, button, label, say
from gui.parts.layout import SPARE_ROOM, lay_out, row
from gui.parts.plots import PicturePlot, side_by_side
from gui.parts.progress import ProgressStrip
from gui.parts.table import DataTable
from gui.parts.view import View
from gui.state.derived import Derived
from gui.state.document import Document

_PLOT_HEIGHT = 185
_INVITATION = "Fill in any of these terms, alone or together, and press Try It."


class PoliciesView(View):
    help_page = "reference/policies", ""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.form, self.problem, self.banner = PolicyForm(), Banner(), Banner("Run Again")
        self.headline, self.figures, self.checks = label(scale=1.35, bold=True), label(), label()
        self.formats, self.policies = (
            DataTable("This policy under each format"),
            DataTable("Policies"),
        )
        self.remove, self._list_title = (
            button("Remove This Policy"),
            label("All policies, under today's format", bold=True),
        )
        self.plots = [PicturePlot("The change in cost") for _ in range(2)]
        self._titles = [label(bold=True) for _ in self.plots]
        self._chosen: str | None = None
        self._part = 0
        """Which of the chosen policy's answers is shown, where several formats are in use."""
        self._asked: list[Asked] = []
        self._shown: object = None
        self.choices = Derived[tuple[list[str], list[str]]](document)
        self._lay_out()
        self.choices.changed.connect(self._update)
        self.form.submitted.connect(self._add)
        self.remove.clicked.connect(self._remove)
        self.policies.picked.connect(self._pick)
        self.banner.button.clicked.connect(document.resume_forecast)

    def _lay_out(self) -> None:
        for plot in self.plots:
            plot.reset.connect(self.redraw)
        terms = Card("Try other terms")
        terms.column.addWidget(self.form)
        lay_out(
            self,
            terms,
            self.problem,
            self.banner,
            *(ProgressStrip(each, keeps_room=False) for each in self.document.forecasting.runners),
            4,
            row((self.headline, 1), self.remove),
            self.figures,
            self.checks,
            self.formats,
            self._list_title,
            self.policies,
            (side_by_side(self.plots, self._titles, _PLOT_HEIGHT), 1000),
            label(POLICY_LEAVES_OUT, faint=True),
            SPARE_ROOM,
            scrolls=True,
        )

    def cancel(self) -> None:
        self.document.forecasting.policy_runner.cancel()

    def refresh(self, *, afresh: bool) -> None:
        document, work = self.document, self.document.forecasting
        work.ask_for_curves()
        forecast, book, texts = document.forecast, document.book, document.project.scenario.policies
        assert book is not None
        is_busy = work.runner.busy or work.policy_runner.busy
        is_cut_short = not is_busy and (work.lacks_policies or not work.is_done)
        self.banner.say(work.problem or "This was cancelled." if is_cut_short else "")
        self._offer(book)
        self._chosen = self._chosen if self._chosen in texts else next(reversed(texts), None)
        state = forecast, texts, self._chosen, self._part, is_busy
        if afresh or self._shown != state:
            self._shown = state
            self._draw(
                forecast, book, [document.coder.policy(each) for each in texts], is_busy=is_busy
            )

    def _offer(self, book: BidBook) -> None:
        securities, groups = self.choices.latest(book, lambda: policy_choices(book)) or ([], [])
        self.form.offer(book.quoting, securities, groups)
        self.form.setEnabled(bool(securities))

    def _draw(
        self, forecast: Forecast | None, book: BidBook, texts: list[str], *, is_busy: bool
    ) -> None:
        chosen = self.document.coder.policy(self._chosen) if self._chosen else None
        self._asked = asked_policies(texts, forecast)
        lines = [line for line, each in enumerate(self._asked) if texts[each.place] == chosen]
        line = lines[min(self._part, len(lines) - 1)] if lines else None
        effects = () if line is None else self._asked[line].effects
        headline, figures, checks = "", _INVITATION, ""
        if effects:
            said = policy_answer(effects[0], book)
            headline, figures = said.headline, said.figures
            checks = "\n".join(f"{each.mark} {each.text}" for each in said.checks)
        elif forecast and not has_figures(forecast.whole):
            headline, figures = "Policies need a forecast.", forecast.whole.note or ""
        elif chosen:
            headline, figures = policy_words(chosen, book).rstrip(",") + "…" * is_busy, ""
        say(self.headline, headline)
        say(self.figures, figures)
        say(self.checks, checks)
        self.remove.setVisible(chosen is not None)
        self.formats.show_whole(formats_under(effects, book))
        is_listed = len(self._asked) > 1 and forecast is not None
        self.policies.show_whole(
            policies_table(texts, forecast, book) if forecast and is_listed else None
        )
        if is_listed and line is not None:
            self.policies.pick(line)
        self._list_title.setVisible(is_listed)
        pictures = list(policy_pictures(forecast, book).items()) if forecast else []
        for place, (plot, title) in enumerate(zip(self.plots, self._titles, strict=True)):
            plot.title, picture = pictures[place] if place < len(pictures) else ("", None)
            title.setText(plot.title)
            plot.draw(picture)

    @Slot()
    def _add(self) -> None:
        document = self.document
        assert document.book is not None
        try:
            check_policy(shown := policy_text(self.form.policy()), document.book)
        except InputError as error:
            self.problem.say(str(error))
            return
        self.problem.say("")
        self.form.clear()
        text, self._part = document.coder.real_policy(shown), 0
        known = {parse_policy(each): each for each in document.project.scenario.policies}
        self._chosen = known.setdefault(parse_policy(text), text)
        document.edit("Add Policy", document.project.revised(policies=tuple(known.values())))
        self.redraw()

    @Slot()
    def _remove(self) -> None:
        project = self.document.project
        left = tuple(each for each in project.scenario.policies if each != self._chosen)
        self.document.edit("Remove Policy", project.revised(policies=left))

    @Slot(int)
    def _pick(self, row: int) -> None:
        place = self._asked[row].place
        self._chosen = self.document.project.scenario.policies[place]
        self._part = sum(each.place == place for each in self._asked[:row])
        self.redraw()
