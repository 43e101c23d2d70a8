"""Gives cells their values. What one cell leaves open, the rest of its file decides."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, time
from typing import Any

from core.auction import FORMATS
from core.importing.findings import Log, Severity
from core.importing.layout.fields import Bad, Field, first_cell
from core.importing.parsing._decimal_marks import decimal_marks
from core.importing.parsing._thirty_seconds import read_fractions
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, FaultyCell, Percent, cell_text, is_blank
from core.importing.words import dates, numbers
from core.importing.words.conventions import format_in
from core.importing.words.headers import NUMBER_ROLES, QUOTED_ROLES, RATE_ROLES, TERM_DATES, meaning
from core.importing.words.hints import frequency_in, is_at_average, says_only
from core.importing.words.numbers import as_fractional
from core.importing.words.rule_words import LIMIT, RULE_ROLES, says_each, says_share
from core.importing.words.vocabulary import MISSING_WORDS, concepts

NONCOMPETITIVE = "noncompetitive"
_DATE_ROLES = ("date", "maturity", "ex_dividend", *TERM_DATES)
_NAMING_ROLES = ("auction", "split")
_DATE_IN_NAME = re.compile(r"(?<![\d./-])\d\d?([-./])\d\d?\1(?:\d{4}|\d\d)(?![\d./-]?\d)")
_NO_LIMIT = ("no", "no limit", "unlimited")
_DECIDED = ("supply", "awarded")
_NEEDED = ("price", "quantity", "supply")


def parse(fields: Iterable[Field], recipe: Recipe, log: Log) -> None:
    by_file: dict[str, dict[str, list[Field]]] = defaultdict(lambda: defaultdict(list))
    for field in fields:
        if field.role == LIMIT:
            bare = {cell: _bare_limit(cell) for cell in set(field.cells) if isinstance(cell, str)}
            field.cells = [bare[cell] if isinstance(cell, str) else cell for cell in field.cells]
        by_file[field.sheet.file][field.role].append(field)
    for by_role in by_file.values():
        read_fractions([f for role in QUOTED_ROLES for f in by_role.get(role, ())], recipe, log)
        _FileParser(by_role, recipe, log).run()


class _FileParser:
    def __init__(self, fields: Mapping[str, Sequence[Field]], recipe: Recipe, log: Log) -> None:
        self._fields, self._recipe, self._log = fields, recipe, log
        self._cells: dict[str, Counter[Cell]] = {role: Counter() for role in fields}
        for role, own in fields.items():
            for field in own:
                self._cells[role].update(field.cells)
            del self._cells[role][None]
        self._dated = [
            field
            for role in _DATE_ROLES
            if _holds_dates(role, self._cells.get(role, Counter()))
            for field in fields.get(role, ())
        ]
        # Each column of a joined key is judged on its own.
        keys = [field for role in _NAMING_ROLES for field in fields.get(role, ())]
        self._dated += [f for f in keys if _holds_dates(f.role, Counter(filter(None, f.cells)))]
        numeric = {role: cells for role, cells in self._cells.items() if role in NUMBER_ROLES}
        self._marks = decimal_marks(numeric, fields, recipe, log)
        self._order = recipe.date_order or self._date_order()

    def run(self) -> None:
        for fields in self._fields.values():
            for field in fields:
                convert = self._converter(field)
                # Equal numbers may differ in being shown as percent, so the type is in the key.
                distinct = {(type(cell), cell) for cell in field.cells}
                values = {key: self._value(key[1], convert) for key in distinct}
                field.values = [values[type(cell), cell] for cell in field.cells]
                self._drop_if_misjudged(field, list(values.values()))
                if field.scales:
                    kind = Percent if field.role in RATE_ROLES else float
                    field.values = [
                        kind(f"{value * scale:.15g}")
                        if scale != 1 and isinstance(value, int | float)
                        else value
                        for value, scale in zip(field.values, field.scales, strict=True)
                    ]

    def _value(self, cell: Cell, convert: Callable[[Cell], Any]) -> Any:
        if isinstance(cell, FaultyCell):
            return Bad(cell.problem)
        return None if cell is None else convert(cell)

    def _converter(self, field: Field) -> Callable[[Cell], Any]:
        if field in self._dated:
            return lambda cell: self._date(cell, field)
        if field.role == "auction" and not field.from_block:
            return self._namer(field)
        if field.role == "split":
            return lambda cell: re.sub(r"^(\d\d?:\d\d):00$", r"\1", cell_text(cell))
        if field.role == "kind":
            return lambda cell: _kind(cell, field.label)
        if field.role == "format":
            return lambda cell: self._format(cell, field)
        if field.role == LIMIT:
            return lambda cell: self._limit(cell, field.label)
        if field.role not in NUMBER_ROLES:
            return cell_text
        return lambda cell: self._number(cell, field.role)

    def _namer(self, field: Field) -> Callable[[Cell], str]:
        """Return a converter that puts dates within names year first, so that auctions sort."""
        found = (_DATE_IN_NAME.search(cell) for cell in set(field.cells) if isinstance(cell, str))
        texts = {match[0] for match in found if match}
        chosen = self._recipe.date_order
        orders = [chosen] if chosen else dates.possible_orders(texts)
        days = {text: dates.date_readings(text).get(orders[0]) for text in texts}
        if len(texts) < 2 or not all(days.values()):
            return cell_text
        if len(orders) > 1:
            message = f"The dates in '{field.label}' can be read two ways, so they sort as text."
            self._log.add("warning", message, field.place(0), option="date_order")
            return cell_text
        return lambda cell: _DATE_IN_NAME.sub(
            lambda m: cell_text(days.get(m[0], m[0])), cell_text(cell)
        )

    def _drop_if_misjudged(self, field: Field, values: Sequence[Any]) -> None:
        """Empty an optional field that was recognised by its label, if none of its cells fits."""
        if field.role in (*self._recipe.columns, "price", "quantity"):
            return
        # Under the role's own name, or a supply's, what starts like a number is a mistyped one.
        is_plain = field.label.casefold() == field.role or (
            field.role == "supply" and not field.from_block
        )
        is_worded = not any(cell_text(cell)[:1].isdigit() for cell in set(field.cells))
        if is_plain and not (is_worded and field.role in NUMBER_ROLES):
            return
        unusable = [value for value in values if isinstance(value, Bad)]
        if not unusable or any(isinstance(cell, FaultyCell) for cell in field.cells):
            return
        if len(unusable) == sum(value is not None for value in values):
            index = next(i for i, value in enumerate(field.values) if isinstance(value, Bad))
            message = f"'{field.label}' is not used, since it {field.values[index].problem}."
            severity: Severity = (
                "warning" if field.role in ("supply", "index_ratio", *RULE_ROLES) else "note"
            )
            self._log.add(severity, message, field.place(index))
            field.values = [None] * len(field.values)

    def _number(self, cell: Cell, role: str) -> Any:
        is_open = role not in _NEEDED and cell_text(cell).lower() in MISSING_WORDS
        if is_blank(cell) or is_open or (role in _DECIDED and says_only(cell, "undecided")):
            return None
        mark = self._marks[role]
        either = numbers.cell_readings(cell)
        value = either[numbers.MARKS.index(mark)]
        if value is not None:
            is_fraction = self._recipe.rates == "fraction" and role in RATE_ROLES
            return Percent(value * 100) if is_fraction and not isinstance(value, Percent) else value
        if role == "price" and (_kind(cell, "") == NONCOMPETITIVE or is_at_average(cell)):
            return NONCOMPETITIVE
        if role == "coupon" and (own := as_fractional(cell_text(cell).rstrip(" %") or "-")):
            return Percent(own.value)
        if role == "frequency" and (frequency := frequency_in(cell_text(cell))):
            return frequency
        if isinstance(cell, date):
            return Bad(f"holds the date {cell_text(cell)}, not a number")
        others = f" with a decimal {mark}, as the others are" if any(either) else ""
        return Bad(f"holds '{cell_text(cell)}', which is not a number{others}")

    def _limit(self, cell: Cell, label: str) -> Any:
        """Read an award limit as an amount, or as a `Percent` if the cell or its label says so."""
        if isinstance(cell, str) and cell.lower() in _NO_LIMIT:
            return None
        value = self._number(cell, LIMIT)
        if isinstance(value, Bad | Percent | None) or not says_share(label):
            return value
        if re.search(r"\d\s*%", label):
            return value
        return Percent(f"{value * 100:.15g}") if value <= 1 else Percent(value)

    def _format(self, cell: Cell, field: Field) -> Any:
        text = cell_text(cell)
        format, doubt = format_in(text, self._recipe.side)
        if doubt and self._recipe.format:
            return self._recipe.format
        if doubt:
            place = field.place(field.cells.index(cell))
            severity: Severity = "warning" if format else "question"
            self._log.add(severity, f"'{text}' {doubt}.", place, option="format")
            return format
        return format or Bad(f"holds '{text}', which is neither {' nor '.join(FORMATS)}")

    def _date(self, cell: Cell, field: Field) -> Any:
        moment: date | None = dates.in_common_era(cell) if isinstance(cell, date) else None
        if isinstance(cell, str):
            moment = dates.date_readings(cell).get(self._order)
        count = numbers.cell_readings(cell)[0]
        if moment is None and count is not None:
            moment = dates.from_number(count, field.sheet.dates_from_1904)
        if moment is None:
            if field.role in _NAMING_ROLES:
                return cell_text(cell)
            missing = field.role != "date" and is_blank(cell)
            return None if missing else Bad(f"holds '{cell_text(cell)}', which is not a date")
        if not isinstance(moment, datetime):
            return moment
        date_columns = (each.columns[:1] for each in self._fields.get("date", ()))
        if field.role == "split" and field.columns[:1] in date_columns:
            return f"{moment:%H:%M}"
        return moment if field.role in _NAMING_ROLES and moment.time() != time() else moment.date()

    def _date_order(self) -> str:
        texts = {c for field in self._dated for c in set(field.cells) if isinstance(c, str)}
        orders = dates.possible_orders(texts)
        if len(orders) > 1:

            def is_open(cell: Cell) -> bool:
                found = dates.date_readings(cell) if isinstance(cell, str) else {}
                return len({found.get(order) for order in orders}) > 1

            cell, place = first_cell(self._dated, is_open)
            found = dates.date_readings(str(cell))
            both = " or ".join(cell_text(found.get(order)) for order in orders)
            message = f"The date {cell} could be {both}, and the file does not show which."
            self._log.add("question", message, place, option="date_order")
        return orders[0]


def _holds_dates(role: str, cells: Mapping[Cell, int]) -> bool:
    """Whether a column holds dates. "Day" or "Maturity" may head names, such as "13 weeks"."""
    is_name = role in _NAMING_ROLES
    dated = sum(
        count
        for cell, count in cells.items()
        if dates.is_date(cell)
        or (not is_name and dates.from_number(numbers.cell_readings(cell)[0] or 0, False))
    )
    return role in TERM_DATES or dated > (sum(cells.values()) / 2 if is_name else 0)


def _bare_limit(text: str) -> str:
    """Cut "35% of the offering" or "350 per bidder" to its number. Other words may be a unit."""
    if match := re.fullmatch(r"(\D*)(\d(?:[\d.,' ]*\d)?)(\D*)", text):
        before, number, after = match.groups()
        if says_share(before + " " + after) and not before.rstrip().endswith(("-", ".", ",")):
            is_fraction = "%" not in text and number.startswith("0")
            return text if is_fraction else f"{number}%"
        if says_each(after):
            return before + number
    return text


def _kind(cell: Cell, header: str) -> Any:
    """Read a bid as competitive, non-competitive or a top-up, from a word or from a flag."""
    text = cell_text(cell)
    found = concepts(text)
    for kind in ("topup", NONCOMPETITIVE, "competitive"):
        if kind in found:
            return kind
    asks = [kind for kind in (NONCOMPETITIVE, "competitive") if kind in concepts(header)]
    if len(asks) == 1 and meaning(header).role == "kind":
        other = "competitive" if asks[0] == NONCOMPETITIVE else NONCOMPETITIVE
        if found == ("yes",) or text == "1":
            return asks[0]
        if found == ("no",) or text.lower() in ("0", "n", "no", "-"):
            return other
    if header and text.upper() in ("C", "N"):
        return "competitive" if text.upper() == "C" else NONCOMPETITIVE
    return Bad(f"holds '{text}', which is neither competitive nor non-competitive")
