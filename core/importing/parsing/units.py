"""Numbers that carry their unit, such as 1.5bn, 40 MW and 325bp, are brought to one scale."""

import re
import statistics
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from core.importing.findings import Log
from core.importing.layout.fields import Field
from core.importing.parsing.records import Records, fields_of
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, FaultyCell
from core.importing.words.headers import OTHER_BID_ROLES, QUOTED_ROLES, RANGE_ROLES
from core.importing.words.hints import says_only
from core.importing.words.money_words import (
    StatedUnit,
    currency_in,
    measure_in,
    money_in,
    with_unit,
)
from core.importing.words.numbers import cell_readings, is_number
from core.importing.words.rule_words import TOTAL
from core.text.words import listed

_AMOUNTS = (
    *("quantity", "supply", "awarded", "withdrawn_supply", *RANGE_ROLES),
    *("topup_awarded", "topup_entitlement", TOTAL, *OTHER_BID_ROLES),
)
_NUMBER_AND_REST = re.compile(r"([-+]?\d(?:[\d.,]*\d)?) ?(\D.*)")
# No two amounts of one auction are so far apart, unless one has lost its unit.
_WIDEST_RATIO = 1e4
_Written = dict[Cell, tuple[str, StatedUnit | None]]


def read_units(tables: Sequence[Records], recipe: Recipe, log: Log) -> None:
    """Leave bare numbers in the cells, and the factors of their units in each field's `scales`."""
    for records in tables:
        for role in ("price", "quantity"):
            _refuse_mixed_currencies(records, role, log)
            _flag_mixed_formats(records, role, log)
    for field in _fields(tables, QUOTED_ROLES):
        _read_quotes(field)
    amounts = _fields(tables, _AMOUNTS)
    written: _Written = {
        cell: own
        for field in amounts
        for cell in set(field.cells)
        if isinstance(cell, str) and not is_number(cell) and (own := with_unit(cell))
    }
    if written:
        headers = [each.body.table.described("quantity") for each in tables]
        _read_amounts(amounts, written, " ".join(dict.fromkeys(headers)), recipe, log)


def _fields(tables: Sequence[Records], roles: Sequence[str]) -> list[Field]:
    return sorted(
        (f for f in fields_of(tables) if f.role in roles), key=lambda f: roles.index(f.role)
    )


def _refuse_mixed_currencies(records: Records, role: str, log: Log) -> None:
    first: dict[str, tuple[Field, int]] = {}
    for field in records.fields.get(role, ()):
        texts = (cell for cell in set(field.cells) if isinstance(cell, str))
        marked = {text: currency_in(text) for text in texts if text.strip("0123456789.,- ")}
        for index in records.bid_indices() if any(marked.values()) else ():
            if currency := marked.get(str(field.cells[index])):
                first.setdefault("$" if currency == "USD" else currency, (field, index))
    if len(first) > 1:
        (field, index), (other, place) = list(first.values())[:2]
        message = (
            f"'{other.cells[place]}' is in another currency than '{field.cells[index]}' in "
            f"{field.place(index).cell}. Nothing is converted, so the two cannot be compared."
        )
        log.add("error", message, other.place(place))


def _flag_mixed_formats(records: Records, role: str, log: Log) -> None:
    """Warn of number formats in several currencies. They may be leftovers, so it is no error."""
    for field in records.fields.get(role, ()):
        changes = field.sheet.currencies.get(field.columns[0], {})
        starts, shown = sorted(changes), dict[str, int]()
        for index in records.bid_indices() if len(changes) > 1 else ():
            if after := bisect_right(starts, field.rows[index]):
                shown.setdefault(changes[starts[after - 1]], index)
        if len(shown) > 1:
            message = f"'{field.label}' is shown in {listed(list(shown))}. Nothing is converted."
            log.add("warning", message, field.place(list(shown.values())[1]))


def _read_quotes(field: Field) -> None:
    """Turn basis points into percent, and drop a unit that all prices share, such as €/MWh."""
    texts = {cell for cell in set(field.cells) if isinstance(cell, str) and not is_number(cell)}
    in_points: dict[Cell, str] = {}
    priced: dict[Cell, tuple[str, StatedUnit | None]] = {}
    for text in texts:
        if (match := _NUMBER_AND_REST.fullmatch(text)) and says_only(match[2], "basis_points"):
            in_points[text] = match[1]
        money, slash, measure = text.partition("/")
        own = with_unit(money.strip())
        if own and own[1] is None and (measure_in(measure) or not slash):
            priced[text] = own[0], measure_in(measure)
    if len({measure for _, measure in priced.values()}) > 1:
        priced = {}
    if in_points:
        field.scales = [0.01 if cell in in_points else 1 for cell in field.cells]
    if bare := in_points | {cell: number for cell, (number, _) in priced.items()}:
        field.cells = [bare.get(cell, cell) for cell in field.cells]


def _read_amounts(
    fields: Sequence[Field], written: _Written, header: str, recipe: Recipe, log: Log
) -> None:
    """Bring amounts to the unit of the quantities' header, or else write them in full."""
    bids = [cell for field in fields if field.role == "quantity" for cell in field.cells]
    units = Counter(written[c][1] for field in fields for c in field.cells if c in written)
    measures = [unit for unit, _ in units.most_common() if unit and unit.kind]
    measure = measure_in(header) or next(iter(measures), None)
    stated = money_in(header).unit or recipe.unit
    multiples = {unit.size for unit in units if unit and not unit.kind}
    bare = [cell_readings(cell)[0] or cell_readings(cell)[1] for cell in bids]
    typical = statistics.median([abs(each) for each in bare if each] or [0])
    suffixes = {re.sub(r"[^A-Za-z]", "", str(text)) for text in written}

    def scale_of(text: Cell) -> float | FaultyCell:
        unit = written[text][1]
        if unit is None:
            return 1
        if unit.kind:
            fits = measure is not None and unit.kind == measure.kind
            return unit.size / measure.size if measure and fits else _odd(text)
        # Beside MM for millions, M is the Roman thousand.
        return _odd(text) if {"M", "MM"} <= suffixes else unit.size / (stated or 1)

    scales = {text: scale_of(text) for text in written}
    sizes = [
        max(cell_readings(written[text][0]), key=lambda each: each is not None) or 0
        for text in written
    ]
    full = [
        abs(size) * scale
        for size, scale in zip(sizes, scales.values(), strict=True)
        if not isinstance(scale, FaultyCell) and size
    ]
    is_out_of_scale = bool(typical and full and multiples) and min(full) > _WIDEST_RATIO * typical
    for field in fields:
        first = next((i for i, cell in enumerate(field.cells) if cell in written), None)
        if first is None:
            continue
        example = str(field.cells[first])
        own = scales
        if is_out_of_scale and field.role == "quantity":
            problem = "has a unit, but other quantities have none and are far smaller"
            own = {
                text: FaultyCell(str(text), f"holds '{text}', which {problem}") for text in written
            }
        elif is_out_of_scale:
            unit = _unit_of_bids(min(full), typical)
            own = {t: s if isinstance(s, FaultyCell) else s / unit for t, s in scales.items()}
            message = (
                f"'{example}' has a unit, and the bids have none. To fit it, they are taken to be "
                f"in units of {unit:,.0f}."
            )
            log.add("warning", message, field.place(first), option="unit")
        elif not isinstance(scale := scales[example], FaultyCell) and scale != 1:
            message = f"Units are worked out: '{example}' is {written[example][0]} × {scale:,.15g}."
            log.add("note", message, field.place(first))
        found = [own.get(cell, 1) for cell in field.cells]
        field.scales = [1 if isinstance(each, FaultyCell) else each for each in found]
        field.cells = [
            each if isinstance(each, FaultyCell) else written[cell][0] if cell in written else cell
            for cell, each in zip(field.cells, found, strict=True)
        ]


def _odd(text: Cell) -> FaultyCell:
    return FaultyCell(
        str(text), f"holds '{text}', whose unit does not go with those of the other amounts"
    )


def _unit_of_bids(supply: float, typical_bid: float) -> float:
    """Return the power of a thousand that makes the supply less than 500 times a typical bid."""
    units = (1e3, 1e6, 1e9, 1e12)
    return next((unit for unit in units if supply / unit < 500 * typical_bid), units[-1])
