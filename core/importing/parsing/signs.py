"""Signs that a file gives apart from its numbers, or gives to all of them by convention."""

from core.auction import Side
from core.importing.findings import Log, quoted
from core.importing.meaning.filters import chosen_columns, folded
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.words.hints import says, says_only
from core.importing.words.vocabulary import concepts, words

_MOST_KINDS, _MOST_VALUES = 6, 50
_FEWEST_NEGATIVES = 2


def sign_prices(records: Records, recipe: Recipe, log: Log) -> None:
    """Make prices negative where a column says so, for example by naming who pays whom."""
    table = records.body.table
    chosen = chosen_columns(table, recipe.negative)
    for column in chosen or table.open_columns():
        cells = table.sheet.column(column, records.body.rows)
        if column not in chosen and len(set(cells)) > _MOST_VALUES:
            continue
        spelt = {cell: cell_text(cell) for cell in set(cells)}
        texts = [spelt[cell] for cell in cells]
        kinds = list(dict.fromkeys(texts[index] for index in records.bid_indices()))
        negative: list[str] | None
        if column in chosen:
            negative = [kind for kind in kinds if folded([kind]) <= folded(chosen[column])]
        elif (negative := _negative_kinds(records, column, kinds, recipe.side, log)) is None:
            continue
        table.heeded[column] = "Sign of the price"
        if negative:
            message = f"Prices are negative where '{table.headers[column]}' is {quoted(negative)}."
            place = table.header_place(column)
            log.add("note" if column in chosen else "warning", message, place, option="negative")
        for field in records.fields["price"]:
            field.values = [
                -abs(value) or 0.0 if text in negative and isinstance(value, int | float) else value
                for value, text in zip(field.values, texts, strict=True)
            ]


def _negative_kinds(
    records: Records, column: int, kinds: list[str], side: Side, log: Log
) -> list[str] | None:
    table = records.body.table
    header, filled = table.headers[column], [kind for kind in kinds if kind]
    if not 0 < len(filled) <= _MOST_KINDS or says(header, "comment"):
        return None
    is_headed = says(header, "sign") and not says(header, "person")
    is_headed |= says(header, "direction") and (
        says(header, "payment") or "price" in concepts(header)
    )
    is_headed |= words(header) in (("who", "pays"), ("paid", "by"))
    signs = {kind: _sign(kind, header, side, is_headed=is_headed) for kind in filled}
    if all(signs.values()):
        return [kind for kind, sign in signs.items() if sign == -1]
    if (is_headed or all(says_only(kind, "money_way") for kind in kinds)) and len(kinds) > 1:
        table.heeded[column] = ""
        message = f"'{header}' may say who pays whom: {quoted(kinds)}. Which prices are negative?"
        log.add("question", message, table.header_place(column), option="negative")
    return None


def _sign(text: str, header: str, side: Side, *, is_headed: bool) -> int | None:
    if is_headed and (text in ("-", "−", "-1") or says(text, "negative")):
        return -1
    if is_headed and (text in ("+", "1", "+1") or says(text, "positive")):
        return 1
    named = (p for word in words(text) for p in ("auctioneer", "bidder") if says(word, p))
    parties = list(dict.fromkeys(named))
    about = text if says(text, "pays", "is_paid") else header
    is_about_money = is_headed or says(text, "pays", "is_paid") or says(header, "payment")
    if not (parties and is_about_money and (len(parties) > 1 or says(about, "pays", "is_paid"))):
        return None
    # In "grid to provider" and "grid pays provider", the first is the one who pays.
    is_reversed = says(text if len(parties) > 1 else about, "is_paid") or (
        len(parties) > 1 and bool({"by", "from", "par"} & set(words(text)[1:]))
    )
    if is_reversed and len(parties) > 1 and not says(text, "is_paid"):
        return None
    auctioneer_pays = (parties[0] == "auctioneer") != is_reversed
    return 1 if auctioneer_pays == (side == "procurement") else -1


def unsign_amounts(records: Records, recipe: Recipe, log: Log) -> None:
    """Drop the sign if all quantities are negative, as exchanges write offers to sell."""
    fields, rows = records.fields, list(records.bid_indices())

    def amounts(role: str) -> list[float]:
        values = (field.values[index] for field in fields.get(role, ()) for index in rows)
        return [value for value in values if isinstance(value, int | float) and value]

    quantities = amounts("quantity")
    if len(quantities) < _FEWEST_NEGATIVES or max(quantities) > 0:
        return
    message = "All quantities are negative, as offers to sell may be. They are read without a sign"
    place = fields["quantity"][0].place(rows[0])
    if recipe.side == "procurement":
        log.add("note", f"{message}.", place)
    else:
        log.add("warning", f"{message}, and as bids to buy.", place, option="side")
    for role in ("quantity", "awarded", "supply", "noncompetitive"):
        for field in fields.get(role, ()) if max(amounts(role), default=0) < 0 else ():
            field.values = [abs(v) if isinstance(v, int | float) else v for v in field.values]
