"""Sorts a table's rows into bids and everything else that offices put among them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, islice, takewhile

from core.importing.findings import Log
from core.importing.layout._totals import (
    amount_in,
    bids_among_totals,
    is_about_bids,
    names_total,
    proven_totals,
)
from core.importing.layout.blocks import TITLE, Fact, Sections, facts_in_row
from core.importing.layout.tables import SheetTable, is_bid_header
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.headers import KEY_ROLES, OTHER_BID_ROLES
from core.importing.words.hints import is_at_average, names_security
from core.importing.words.numbers import is_figure, is_number
from core.importing.words.rule_words import RULE_ROLES, TOTAL, rule_in_label
from core.importing.words.vocabulary import UNKNOWN, concepts
from core.progress import Monitor

_ROWS_BETWEEN_CHECKS = 5_000
_ROWS_LOOKED_BACK = 50
NOTES = (
    "above the table",
    "facts about the auction",
    "a note",
    "a note or heading",
    "below the table",
)
"""These are the reasons for leaving a row out under which it may still state a fact."""


@dataclass(eq=False, kw_only=True)
class Body:
    """A table's rows that hold bids, and those that only lend their names to the rows below.

    `rows`, `is_bid` and `facts` run in parallel. In a table of facts, any row of data is a "bid".
    """

    table: SheetTable
    rows: list[int] = field(default_factory=list)
    is_bid: list[bool] = field(default_factory=list)
    facts: list[dict[str, Fact]] = field(default_factory=list)
    next_header: int | None = None
    """The header row of another table further down the sheet."""
    follows_another: bool = False
    end: int = 0
    """The row after the last bid."""
    repeated_headers: int = 0
    totals_add_up: bool = False
    headings: list[Fact] = field(default_factory=list)
    """The lone lines of text above and among the bids."""
    dropped: set[int] = field(default_factory=set)
    """The rows that have the form of bids, but do not count."""

    def bid_rows(self) -> list[int]:
        return list(compress(self.rows, self.is_bid))

    def drop(self, reasons: Mapping[int, str], log: Log) -> None:
        self.dropped |= set(reasons)
        for index, row in enumerate(self.rows if reasons else ()):
            if row in reasons:
                self.is_bid[index] = False
                log.leave_out(self.table.sheet.place(row), reasons[row])


def read_body(
    table: SheetTable,
    excluded: Collection[int],
    recipe: Recipe,
    log: Log,
    monitor: Monitor,
    dropped: Mapping[int, str] | None = None,
) -> Body:
    """Sort a table's rows. The user has `excluded` some; a first pass has `dropped` others."""
    return _Sorter(table, excluded, dropped or {}, recipe, log).run(monitor)


class _Sorter:
    def __init__(
        self,
        table: SheetTable,
        excluded: Collection[int],
        dropped: Mapping[int, str],
        recipe: Recipe,
        log: Log,
    ) -> None:
        self._table, self._sheet, self._excluded = table, table.sheet, excluded
        self._dropped, self._recipe, self._log = dropped, recipe, log
        # To ignore a column is not to ignore a fact that has the same label.
        labels = [name for name in recipe.ignore if table.column_called(name) is None]
        self._for_facts = replace(recipe, ignore=labels)
        self._prices = table.columns_of("price")
        self._quantities = list(dict.fromkeys(table.columns_of("quantity")))
        self._names = table.columns_of(*KEY_ROLES, "bidder")
        self._other_bids = table.columns_of(*OTHER_BID_ROLES)
        self._holds_bids = bool(self._quantities)
        if not self._holds_bids:
            self._quantities = sorted(set(table.columns_of(*table.columns)) - set(self._names[:1]))
        self._labels = sorted({0, *self._names, *self._prices[:1]})
        self._sections = Sections()
        self._kept: dict[int, tuple[bool, dict[str, Fact]]] = {}
        self._reasons: dict[int, str] = {}
        self._totals: dict[int, str] = {}
        self._body = Body(table=table, end=table.header_rows.stop)

    def run(self, monitor: Monitor) -> Body:
        table, body, rows = self._table, self._body, self._sheet.rows
        for row in table.rows_above():
            if rows[row]:
                self._take_facts(row, "above the table")
                self._note_heading(row)
        if aside := table.aside:
            for row in range(len(aside.rows)):
                for fact in facts_in_row(aside, row, self._for_facts):
                    self._sections.add(fact)
        self._reasons.update(dict.fromkeys(table.header_rows[1:], "a second header row"))
        for row in range(table.header_rows.stop, len(rows)):
            if row % _ROWS_BETWEEN_CHECKS == 0:
                monitor.report("Finding the bids", row, len(rows))
            if rows[row] and not self._sort(row):
                body.next_header = row
                self._reasons = {at: why for at, why in self._reasons.items() if at < body.end}
                break
        self._settle_totals()
        for row in sorted(self._kept):
            body.rows.append(row)
            body.is_bid.append(self._kept[row][0])
            body.facts.append(self._kept[row][1])
        for row, reason in sorted(self._reasons.items()):
            self._log.leave_out(self._sheet.place(row), reason)
        return body

    def _sort(self, row: int) -> bool:
        """Decide what one row is. Return false if another table starts there."""
        cells = [*self._sheet.rows[row], *[None] * len(self._table.headers)]
        prices, amounts = [cells[i] for i in self._prices], [cells[i] for i in self._quantities]
        figures, others = prices + amounts, [cells[i] for i in self._other_bids]
        priced = any(map(is_figure, prices)) or self._table.layout == "prices across"
        complete = priced and any(map(is_figure, amounts))
        if not self._holds_bids:
            complete = not all(map(is_blank, amounts))
        may_be_note = not complete or self._table.layout == "prices across"
        labels = (c for i in self._labels if isinstance(c := cells[i], str) and names_total(c))
        label = next(labels, None) or self._total_beside(cells)
        skips_hidden = self._recipe.hidden_rows == "skip" and row in self._sheet.hidden_rows
        if row in self._excluded or skips_hidden:
            self._lend_names(row, "hidden" if skips_hidden else "left out by you")
        elif row in self._dropped:
            self._sections.for_bid()
            self._lend_names(row, self._dropped[row])
            self._body.dropped.add(row)
            self._body.end = row + 1
        elif (not complete or not self._prices) and self._repeats_header(cells):
            self._reasons[row] = "a repeated header"
            self._body.repeated_headers += 1
        elif self._starts_table(row, complete):
            return False
        elif may_be_note and (rule := self._rule(row, amounts + others)):
            self._take_rule(row, rule)
        elif not priced and self._bids_at_average(row, cells):
            self._take_bid(row)
        elif label and (not complete or self._total_beside(cells) or self._is_only_total(label)):
            self._totals[row] = label
            self._reasons[row] = "a total or summary"
            self._kept[row] = False, self._sections.current
        elif not complete and (self._is_fact_row(row, cells) or self._is_afterword(row)):
            self._take_facts(row, "a note")
            self._note_heading(row)
        elif not complete and self._is_statistic(cells):
            self._reasons[row] = "a total or summary"
            self._note_heading(row)
        elif all(map(is_blank, figures + others)) or self._is_remark(row, figures):
            is_named = any(cells[i] is not None for i in self._names)
            has_more = sum(cell is not None for cell in cells) > 1
            self._lend_names(row, "no bid" if is_named and has_more else "a note or heading")
            self._note_heading(row)
        else:
            self._take_bid(row)
        return True

    def _total_beside(self, cells: Sequence[Cell]) -> str | None:
        """Return the first cell, if the row names no bidder and that cell speaks of a total."""
        first, bidders = cells[0], self._table.columns_of("bidder")
        is_unnamed = any(cells[column] is None for column in bidders)
        return (
            first if is_unnamed and isinstance(first, str) and "total" in concepts(first) else None
        )

    def _facts(self, row: int) -> list[Fact]:
        return facts_in_row(self._sheet, row, self._for_facts)

    def _take_bid(self, row: int) -> None:
        self._kept[row] = True, self._sections.for_bid()
        self._body.end = row + 1

    def _note_heading(self, row: int) -> None:
        filled = self._sheet.filled(row)
        column, cell = filled[0]
        facts = self._facts(row)
        is_alone = len({cell for _, cell in filled}) == 1 or names_security(cell)
        if isinstance(cell, str) and is_alone and all(fact.role == TITLE for fact in facts):
            self._body.headings.append(Fact(TITLE, "", cell, row, column))

    def _bids_at_average(self, row: int, cells: Sequence[Cell]) -> bool:
        """Whether a row is a bid with "Average" for its price, and no summary of its bidder.

        Such a bid is non-competitive. Other words of summary are kept as bids too, so that their
        cells are reported and no bid is lost.
        """
        column, cell = self._table.columns.get("bidder", [None])[0], self._sheet.cell
        text = cells[self._prices[0]] if self._prices and self._holds_bids else None
        if column is None or not isinstance(text, str) or "total" in concepts(text):
            return False
        name = cells[column]
        if name is None or not (is_at_average(text) or names_total(text)):
            return False
        if names_total(cell_text(name)) or is_about_bids(cell_text(name)):
            return False
        same = takewhile(lambda above: cell(above, column) in (name, None), reversed(self._kept))
        own = [amount_in(cell(above, self._quantities[0]), 0) for above in same]
        amount = cells[self._quantities[0]]
        return is_figure(amount) and not (len(own) > 1 and sum(own) == amount_in(amount, 0))

    def _lend_names(self, row: int, reason: str) -> None:
        self._reasons[row] = reason
        self._kept[row] = False, self._sections.current

    def _repeats_header(self, cells: Sequence[Cell]) -> bool:
        texts = [cell_text(cell).casefold() for cell in cells]
        return any(
            texts[: len(header)] == [cell_text(cell).casefold() for cell in header]
            for header in (self._sheet.rows[row] for row in self._table.header_rows)
            if any(header)
        )

    def _starts_table(self, row: int, complete: bool) -> bool:
        if complete and self._table.layout != "prices across":
            return False
        first = self._sheet.cell(row, (self._prices or self._names or [0])[0])
        if self._table.layout != "rows":
            corner = self._table.headers[(self._prices or self._table.columns["bidder"])[0]]
            return cell_text(first) == corner
        return not is_number(first) and is_bid_header(self._sheet, row, self._recipe)

    def _is_only_total(self, label: str) -> bool:
        """Whether a label can only be a total's: "Bank A total", but not "Total Energies"."""
        if UNKNOWN not in concepts(label) or is_about_bids(label):
            return True
        recent = islice(reversed(self._kept), _ROWS_LOOKED_BACK)
        above = (cell_text(self._sheet.cell(row, i)) for row in recent for i in self._names)
        return any(name and name != label and name in label for name in above)

    def _rule(self, row: int, amounts: Sequence[Cell]) -> Fact | None:
        """Return the rule that a row states, if any. "Non-competitive" with an amount is a bid."""
        texts = [cell for cell in self._sheet.rows[row] if isinstance(cell, str)]
        if not any(rule_in_label(part) for text in texts for part in text.split(":")):
            return None
        for fact in self._facts(row):
            is_bid = self._holds_bids and self._prices and any(map(is_number, amounts))
            if fact.role == TOTAL and is_bid and "total" not in concepts(fact.label):
                return None
            if fact.role in RULE_ROLES:
                return fact
        return None

    def _take_rule(self, row: int, rule: Fact) -> None:
        keys = self._table.columns_of(*KEY_ROLES)
        own = (None, rule.label, rule.cell)
        has_key = any(self._sheet.cell(row, i) not in own for i in keys)
        is_named = has_key and rule.column not in keys
        if self._table.layout == "bidders across" and rule.column in self._quantities:
            # The rule may hold for everyone, or only for this column's bidder.
            self._reasons[row] = "a note"
        elif is_named or (keys and rule.role == TOTAL):
            # The rule belongs to the auction that its own row names, and not to all around it.
            self._reasons[row] = "facts about the auction"
            self._kept[row] = False, self._sections.current | {rule.role: rule}
        else:
            self._take_facts(row, "a note")

    def _is_fact_row(self, row: int, cells: Sequence[Cell]) -> bool:
        facts = [fact for fact in self._facts(row) if fact.role not in RULE_ROLES]
        if any(fact.role == "bidder" for fact in facts) and self._table.has("bidder"):
            return False
        only_names = all(fact.column in self._names and not fact.label for fact in facts)
        is_kind = any(fact.role == "kind" for fact in facts)
        short = sum(cell is not None for cell in cells) <= 2 * len(facts) + 1
        return bool(facts) and short and (is_kind or not only_names)

    def _is_afterword(self, row: int) -> bool:
        """Whether a row is a label and a number below the bids, and the label is no bidder."""
        rows, bidders = self._sheet.rows, self._table.columns_of("bidder")
        filled = [cell for cell in rows[row] if cell is not None]
        is_pair = len(filled) == 2 and isinstance(filled[0], str) and is_figure(filled[1])
        if not (is_pair and self._holds_bids and self._kept) or all(rows[self._body.end : row]):
            return False
        # Where empty rows part the bids, or more bids follow, the row may be a bid with a gap.
        below = (cells[i] for cells in rows[row:] for i in self._quantities if i < len(cells))
        if not all(rows[min(self._kept) : self._body.end]) or any(map(is_figure, below)):
            return False
        names = {self._sheet.cell(each, i) for each in self._kept for i in bidders}
        is_bid = any(self._sheet.cell(row, i) is not None for i in self._other_bids)
        return not (filled[0] in names or is_bid)

    def _is_statistic(self, cells: Sequence[Cell]) -> bool:
        """Whether a row starts with a label such as "Number of bids" in place of a name."""
        first = next(cell for cell in cells if cell is not None)
        found = set(concepts(first)) if isinstance(first, str) and " " in first else set()
        is_about_bids = bool(found & {"bid", "quantity", "price", "other"})
        return is_about_bids and not found & {UNKNOWN, "bidder", "noncompetitive", "competitive"}

    def _is_remark(self, row: int, numbers: Sequence[Cell]) -> bool:
        """Whether a row is a footnote that happens to lie in a column of numbers."""
        filled = [cell for cell in numbers if cell is not None]
        if len(filled) != 1 or not isinstance(text := filled[0], str) or not self._holds_bids:
            return False
        is_alone = len(self._sheet.filled(row)) == 1
        is_wordy = sum(map(str.isalpha, text)) > 3 or (is_alone and names_security(text))
        return is_wordy and (is_alone or text.count(" ") > 1)

    def _take_facts(self, row: int, otherwise: str) -> None:
        facts = self._facts(row)
        self._reasons.setdefault(row, "facts about the auction" if facts else otherwise)
        for fact in facts:
            self._sections.add(fact)
            self._reasons[fact.row] = "facts about the auction"

    def _settle_totals(self) -> None:
        """Drop the totals, with or without a label, and restore bids that only looked like one."""
        bids: set[int] = set()
        if self._holds_bids and len(self._quantities) == 1:
            is_bid = {row: kept[0] for row, kept in self._kept.items()}
            proven = proven_totals(self._table, is_bid, self._totals, self._excluded, self._dropped)
            self._body.totals_add_up = bool(proven)
            for row in proven - set(self._totals):
                self._reasons[row] = "a total with no label"
                del self._kept[row]
            bids = bids_among_totals(self._table, self._totals, proven, self._log)
        for row in self._totals:
            if row in bids:
                self._kept[row] = True, self._kept[row][1]
                del self._reasons[row]
            else:
                del self._kept[row]
