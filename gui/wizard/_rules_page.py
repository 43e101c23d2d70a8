"""Step 3: what the quotes mean, and the rules of the auction."""

from PySide6.QtWidgets import QGroupBox, QHBoxLayout, QVBoxLayout, QWidget

from core.auction.formats import HYBRID
from core.importing.recipe import RECIPE_SPECS, STATED_TERMS
from gui.parts.form import SpecForm
from gui.parts.labels import Banner
from gui.parts.layout import scrolling
from gui.wizard._draft import Draft
from gui.wizard._page import Page

_MONEY = ("currency", "unit")
_MATURITY = ("day_count", "day_basis", "days", "business_days", "settlement", "maturity")
_BOND = (
    *("yield_basis", "coupon", "frequency", "dated", "first_coupon", "first_period"),
    *("ex_dividend", "ex_dividend_days", "index_ratio"),
)
_RULES = ("award_limit", "noncompetitive_total", "award_lot")
_GROUPS = {
    "Rules": ("format", "side", "supply", "supply_from_awards", "reserve", "tick"),
    "Quotes": ("quote", "per", *_MONEY, *_MATURITY, *_BOND),
    "How the file is written": (
        *("cumulative", "amounts", "running_over"),
        *("decimal", "date_order", "rates", "price_notation"),
        *("blank_price", "fill_down", "hidden_rows", "struck_rows", "headings", "overlap"),
    ),
    "Further rules": (*_RULES, "mean_decimals"),
}
_FROM_FILE = (*STATED_TERMS, "index_ratio", *_RULES)


class RulesPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(
            draft,
            "Quotes and rules",
            "State the auction format. Anything else you give fills in where the file is silent.",
        )
        self.hint = Banner()
        self._forms = [SpecForm(RECIPE_SPECS, names) for names in _GROUPS.values()]
        self.editors = {name: e for form in self._forms for name, e in form.editors.items()}
        inner = QWidget()
        both, columns = QHBoxLayout(inner), (QVBoxLayout(), QVBoxLayout())
        both.setContentsMargins(0, 0, 0, 0)
        for place, (title, form) in enumerate(zip(_GROUPS, self._forms, strict=True)):
            box = QGroupBox(title)
            layout = QVBoxLayout(box)
            layout.addWidget(form)
            columns[place % 2].addWidget(box)
            form.edited.connect(draft.choose)
        for column in columns:
            column.addStretch()
            both.addLayout(column, 1)
        self.body.addWidget(scrolling(inner), 1)
        self.body.addWidget(self.hint)

    def is_done(self) -> bool:
        return self.draft.recipe.format is not None or self.draft.file_gives("format")

    def refresh(self) -> None:
        draft, quotes = self.draft, self._forms[1]
        recipe, reading = draft.recipe, draft.reading
        for form in self._forms:
            form.show_values(recipe)
            for name in set(_FROM_FILE) & set(form.editors):
                unknown = "Choose…" if name == "format" else "not given"
                form.name_automatic(name, "From the file" if draft.file_gives(name) else unknown)
        self.editors["supply_from_awards"].setEnabled(
            draft.file_gives("awarded") or recipe.supply_from_awards
        )
        self.editors["award_lot"].setEnabled(draft.file_gives("awarded") or bool(recipe.award_lot))
        may_be_hybrid = recipe.format == HYBRID.name or draft.file_gives("format")
        self.editors["mean_decimals"].setEnabled(may_be_hybrid or recipe.mean_decimals is not None)
        self._forms[-1].name_automatic("mean_decimals", "not rounded")
        if not draft.file_gives("award_limit"):
            self._forms[-1].name_automatic("award_limit", "not given; an amount, or such as 35%")
        self.editors["supply"].setEnabled(not recipe.supply_from_awards)
        if reading is None or not draft.is_current:
            return
        quoting = reading.quoting
        questions = [each for each in reading.findings if each.severity == "question"]
        is_open = any(question.option == "quote" for question in questions)
        found = RECIPE_SPECS["quote"].choices[quoting.quote]
        quotes.name_automatic(
            "quote", "Choose…" if is_open else "Automatic" + ("" if recipe.quote else f": {found}")
        )
        quotes.name_automatic("per", f"{quoting.price_unit:g}" if not recipe.per else "automatic")
        stated = None if recipe.currency else quoting.currency
        quotes.name_automatic("currency", stated or "not given")
        quotes.name_automatic("unit", f"{(None if recipe.unit else quoting.unit) or 1:,.15g}")
        self._forms[0].name_automatic("tick", draft.automatic_tick)
        shown = {"rate": (), "discount": _MATURITY}.get(quoting.quote, (*_MATURITY, *_BOND))
        # The day count implies the days in a year, so that field is shown only to be undone.
        hidden = () if recipe.day_basis else ("day_basis",)
        quotes.show_only(["quote", "per", *_MONEY, *(n for n in shown if n not in hidden)])

        hints = [
            f"{question.message} See '{RECIPE_SPECS[question.option].label}'."
            for question in {each.option: each for each in questions}.values()
            if question.option in self.editors
        ]
        if not (recipe.supply or recipe.supply_from_awards or draft.file_gives("supply")):
            hints.append(
                "Without the supply the bids can be browsed, but not cleared or estimated."
            )
        self.hint.say("\n".join(hints))
