"""Sorts a table's rows into bids and everything else that offices put among them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice, product, takewhile

from core.importing.findings import Log
from core.importing.layout.blocks import TITLE, Fact, Sections, facts_in_row
from core.importing.layout.tables import SheetTable, is_bid_header
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.headers import KEY_ROLES, OTHER_BID_ROLES
from core.importing.words.hints import is_at_average, names_security
from core.importing.words.money_words import with_unit
from core.importing.words.numbers import cell_readings, is_figure, is_number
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
"""The reasons for leaving out a row that may state a fact."""


@dataclass(eq=False, kw_only=True)
class Body:
    """The rows that hold bids, and those that only lend their names to the rows below."""

    table: SheetTable
    rows: list[int] = field(default_factory=list)
    is_bid: list[bool] = field(default_factory=list)
    facts: list[dict[str, Fact]] = field(default_factory=list)
    next_header: int | None = None
    """The header of another table further down."""
    follows_another: bool = False
    end: int = 0
    """The row after the last bid."""
    repeated_headers: int = 0
    totals_add_up: bool = False
    headings: list[Fact] = field(default_factory=list)
    """Lone lines of text above and among the bids."""
    dropped: set[int] = field(default_factory=set)
    """Rows that have the form of bids, and do not count."""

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
    """`dropped` are the rows, with reasons, that an earlier reading has shown not to count."""
    return _Sorter(table, excluded, dropped or {}, recipe, log).run(monitor)


def _amount(cell: Cell, reading: int) -> float:
    own = with_unit(cell) if isinstance(cell, str) and not is_number(cell) else None
    number = cell_readings(own[0] if own else cell)[reading] or 0.0
    return number * own[1].size if own and own[1] else number


@lru_cache(maxsize=2**16)
def _names_total(text: str) -> bool:
    found = concepts(text)
    return bool(found) and bool({found[0], found[-1]} & {"total", "summary"})


def _is_about_bids(label: str) -> bool:
    """ "Total bids received" is no firm's name."""
    return bool({"bid", "quantity", "awarded", "price", "yield", "auction"} & set(concepts(label)))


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
        self._prices = table.columns.get("price", [])
        self._quantities = list(dict.fromkeys(table.columns.get("quantity", [])))
        self._names = [i for role in (*KEY_ROLES, "bidder") for i in table.columns.get(role, ())]
        self._other_bids = [i for role in OTHER_BID_ROLES for i in table.columns.get(role, ())]
        self._holds_bids = bool(self._quantities)
        if not self._holds_bids:
            every = {column for own in table.columns.values() for column in own}
            self._quantities = sorted(every - set(self._names[:1]))
        self._labels = sorted({0, *self._names, *self._prices[:1]})
        self._sections = Sections()
        self._kept: dict[int, tuple[bool, dict[str, Fact]]] = {}
        self._reasons: dict[int, str] = {}
        self._totals: dict[int, str] = {}
        self._body = Body(table=table, end=table.header_rows.stop)

    def run(self, monitor: Monitor) -> Body:
        table, body, rows = self._table, self._body, self._sheet.rows
        for row in range(table.start, min(table.header_rows.start, len(rows))):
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
        self._check_totals()
        for row in sorted(self._kept):
            body.rows.append(row)
            body.is_bid.append(self._kept[row][0])
            body.facts.append(self._kept[row][1])
        for row, reason in sorted(self._reasons.items()):
            self._log.leave_out(self._sheet.place(row), reason)
        return body

    def _sort(self, row: int) -> bool:
        """False if another table starts here."""
        cells = [*self._sheet.rows[row], *[None] * len(self._table.headers)]
        prices, amounts = [cells[i] for i in self._prices], [cells[i] for i in self._quantities]
        others = [cells[i] for i in self._other_bids]
        priced = any(map(is_figure, prices)) or self._table.layout == "prices across"
        complete = priced and any(map(is_figure, amounts))
        if not self._holds_bids:
            complete = not all(map(is_blank, amounts))
        label = next(
            (c for i in self._labels if isinstance(c := cells[i], str) and _names_total(c)), None
        )
        label = label or self._total_beside(cells)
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
        elif self._may_be_note(complete) and (rule := self._rule(row, amounts + others)):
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
        elif all(map(is_blank, prices + amounts + others)) or self._is_remark(
            row, prices + amounts
        ):
            is_named = any(cells[i] is not None for i in self._names)
            has_more = sum(cell is not None for cell in cells) > 1
            self._lend_names(row, "no bid" if is_named and has_more else "a note or heading")
            self._note_heading(row)
        else:
            self._take_bid(row)
        return True

    def _total_beside(self, cells: Sequence[Cell]) -> str | None:
        """Where no bidder is named, a total's word may stand anywhere in the first cell."""
        first, bidders = cells[0], self._table.columns.get("bidder", ())
        is_unnamed = any(cells[column] is None for column in bidders)
        return (
            first if is_unnamed and isinstance(first, str) and "total" in concepts(first) else None
        )

    def _take_bid(self, row: int) -> None:
        self._kept[row] = True, self._sections.for_bid()
        self._body.end = row + 1

    def _note_heading(self, row: int) -> None:
        filled = [(i, cell) for i, cell in enumerate(self._sheet.rows[row]) if cell is not None]
        column, cell = filled[0]
        facts = facts_in_row(self._sheet, row, self._for_facts)
        is_alone = len({cell for _, cell in filled}) == 1 or names_security(cell)
        if isinstance(cell, str) and is_alone and all(fact.role == TITLE for fact in facts):
            self._body.headings.append(Fact(TITLE, "", cell, row, column))

    def _bids_at_average(self, row: int, cells: Sequence[Cell]) -> bool:
        """ "Average" in place of a price is a non-competitive bid, unless it sums up a bidder.

        Other such words are kept too, so that their cells are reported and no bid is lost.
        """
        column, cell = self._table.columns.get("bidder", [None])[0], self._sheet.cell
        text = cells[self._prices[0]] if self._prices and self._holds_bids else None
        if column is None or not isinstance(text, str) or "total" in concepts(text):
            return False
        name = cells[column]
        if name is None or not (is_at_average(text) or _names_total(text)):
            return False
        if _names_total(cell_text(name)) or _is_about_bids(cell_text(name)):
            return False
        same = takewhile(lambda above: cell(above, column) in (name, None), reversed(self._kept))
        own = [_amount(cell(above, self._quantities[0]), 0) for above in same]
        amount = cells[self._quantities[0]]
        return is_figure(amount) and not (len(own) > 1 and sum(own) == _amount(amount, 0))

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
        """Tells "Bank A total" from a bidder called "Total Energies"."""
        if UNKNOWN not in concepts(label) or _is_about_bids(label):
            return True
        recent = islice(reversed(self._kept), _ROWS_LOOKED_BACK)
        above = (cell_text(self._sheet.cell(row, i)) for row in recent for i in self._names)
        return any(name and name != label and name in label for name in above)

    def _may_be_note(self, complete: bool) -> bool:
        return not complete or self._table.layout == "prices across"

    def _rule(self, row: int, amounts: Sequence[Cell]) -> Fact | None:
        """A rule that a row among the bids states. "Non-competitive" with an amount is a bid."""
        texts = [cell for cell in self._sheet.rows[row] if isinstance(cell, str)]
        if not any(rule_in_label(part) for text in texts for part in text.split(":")):
            return None
        for fact in facts_in_row(self._sheet, row, self._for_facts):
            is_bid = self._holds_bids and self._prices and any(map(is_number, amounts))
            if fact.role == TOTAL and is_bid and "total" not in concepts(fact.label):
                return None
            if fact.role in RULE_ROLES:
                return fact
        return None

    def _take_rule(self, row: int, rule: Fact) -> None:
        keys = [i for role in KEY_ROLES for i in self._table.columns.get(role, ())]
        own = (None, rule.label, rule.cell)
        is_named = (
            any(self._sheet.cell(row, i) not in own for i in keys) and rule.column not in keys
        )
        if self._table.layout == "bidders across" and rule.column in self._quantities:
            # It may be everyone's, or only this column's bidder's.
            self._reasons[row] = "a note"
        elif is_named or (keys and rule.role == TOTAL):
            # It belongs to the auction that its own row names, and not to all around it.
            self._reasons[row] = "facts about the auction"
            self._kept[row] = False, self._sections.current | {rule.role: rule}
        else:
            self._take_facts(row, "a note")

    def _is_fact_row(self, row: int, cells: Sequence[Cell]) -> bool:
        facts = [
            f for f in facts_in_row(self._sheet, row, self._for_facts) if f.role not in RULE_ROLES
        ]
        if any(fact.role == "bidder" for fact in facts) and self._table.has("bidder"):
            return False
        only_names = all(fact.column in self._names and not fact.label for fact in facts)
        is_kind = any(fact.role == "kind" for fact in facts)
        short = sum(cell is not None for cell in cells) <= 2 * len(facts) + 1
        return bool(facts) and short and (is_kind or not only_names)

    def _is_afterword(self, row: int) -> bool:
        """A label and a number, apart from the bids, where the label is no bidder's name."""
        rows, bidders = self._sheet.rows, self._table.columns.get("bidder", ())
        filled = [cell for cell in rows[row] if cell is not None]
        is_pair = len(filled) == 2 and isinstance(filled[0], str) and is_figure(filled[1])
        if not (is_pair and self._holds_bids and self._kept) or all(rows[self._body.end : row]):
            return False
        # Where empty rows part the bids, or more bids follow, it may be one that lacks a cell.
        below = (cells[i] for cells in rows[row:] for i in self._quantities if i < len(cells))
        if not all(rows[min(self._kept) : self._body.end]) or any(map(is_figure, below)):
            return False
        names = {self._sheet.cell(each, i) for each in self._kept for i in bidders}
        is_bid = any(self._sheet.cell(row, i) is not None for i in self._other_bids)
        return not (filled[0] in names or is_bid)

    def _is_statistic(self, cells: Sequence[Cell]) -> bool:
        """A row such as "Number of bids" or "Amount accepted", where a name should be."""
        first = next(cell for cell in cells if cell is not None)
        found = set(concepts(first)) if isinstance(first, str) and " " in first else set()
        is_about_bids = bool(found & {"bid", "quantity", "price", "other"})
        return is_about_bids and not found & {UNKNOWN, "bidder", "noncompetitive", "competitive"}

    def _is_remark(self, row: int, numbers: Sequence[Cell]) -> bool:
        """A footnote that happens to lie in a column of numbers."""
        filled = [cell for cell in numbers if cell is not None]
        if len(filled) != 1 or not isinstance(text := filled[0], str) or not self._holds_bids:
            return False
        is_alone = sum(cell is not None for cell in self._sheet.rows[row]) == 1
        is_wordy = sum(map(str.isalpha, text)) > 3 or (is_alone and names_security(text))
        return is_wordy and (is_alone or text.count(" ") > 1)

    def _take_facts(self, row: int, otherwise: str) -> None:
        facts = facts_in_row(self._sheet, row, self._for_facts)
        self._reasons.setdefault(row, "facts about the auction" if facts else otherwise)
        for fact in facts:
            self._sections.add(fact)
            self._reasons[fact.row] = "facts about the auction"

    def _check_totals(self) -> None:
        """A total proves itself by adding up, and so does a sum with no label."""
        has_one_sum = self._holds_bids and len(self._quantities) == 1
        adds_up = self._rows_that_add_up() if has_one_sum else set(self._totals)
        self._body.totals_add_up = has_one_sum and len(adds_up) > 0
        for row in adds_up - set(self._totals):
            self._reasons[row] = "a total with no label"
            del self._kept[row]
        doubtful = {row: label for row, label in self._totals.items() if row not in adds_up}
        bidders = {
            label
            for row, label in doubtful.items()
            if self._could_be_bid(row, label)
            and not _is_about_bids(label)
            and (set(concepts(label)) != {"summary"} or self._totals.get(row + 1) == label)
        }
        for row, label in self._totals.items():
            place = self._sheet.place(row, self._quantities[0])
            amount = self._sheet.cell(row, self._quantities[0])
            if label in bidders and self._could_be_bid(row, label):
                message = f"'{label}' is read as a bidder, since its rows do not add up as totals."
                self._log.add("warning", message, self._sheet.place())
                self._kept[row] = True, self._kept[row][1]
                del self._reasons[row]
                continue
            del self._kept[row]
            if row in doubtful and self._could_be_bid(row, label):
                self._log.add("warning", f"'{label}' is read as a summary, not as a bidder.", place)
            elif row in doubtful and is_number(amount) and "summary" not in concepts(label):
                message = f"The total {cell_text(amount)} is not the sum of the bids above it."
                self._log.add("warning", message, place, kind="totals that do not add up")

    def _could_be_bid(self, row: int, label: str) -> bool:
        cell, columns = self._sheet.cell, self._table.columns
        is_bidder = any(cell(row, i) == label for i in columns.get("bidder", ()))
        return is_bidder and all(is_figure(cell(row, i)) for i in self._prices + self._quantities)

    def _rows_that_add_up(self) -> set[int]:
        cell = self._sheet.cell
        bare = {
            row
            for row, (is_bid, _) in self._kept.items()
            if is_bid and all(cell(row, i) is None for i in self._prices + self._names)
        }
        found: set[int] = set()
        hidden = self._sheet.hidden_rows
        # The decimal mark is not settled yet, so either reading may prove a total.
        # It may also count the rows that are dropped, or not.
        ways = product(range(2), {False, bool(self._dropped)})
        for reading, counts_dropped in ways if bare or self._totals else ():
            running, last, previous, names = 0.0, 0.0, -2, None
            starts = set()
            for row, (is_bid, _) in self._kept.items():
                amount = _amount(cell(row, self._quantities[0]), reading)
                fits = amount > 0 and round(running - amount, 4) in starts
                if fits and (row in self._totals or (row in bare and amount != last)):
                    found.add(row)
                elif row in self._dropped and not counts_dropped:
                    previous += previous == row - 1
                elif is_bid or any(row in own for own in (self._excluded, self._dropped, hidden)):
                    own = [cell(row, i) for i in self._names]
                    if row != previous + 1 or (own != names and any(own)):
                        starts.add(round(running, 4))
                    running, last, previous, names = running + amount, amount, row, own
        return found
