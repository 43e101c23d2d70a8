"""Tables of quantities, with prices along one edge and bidders along the other."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from core.importing.recipe import Recipe
from core.importing.sheet import Cell, is_blank
from core.importing.words.headers import BID_ROLES, KEY_ROLES, meaning
from core.importing.words.numbers import cell_readings, is_number
from core.importing.words.vocabulary import UNKNOWN, concepts

Layout = Literal["rows", "bidders across", "prices across"]
_Columns = dict[str, list[int]]
_Rows = Sequence[Sequence[Cell]]


class Matrix(NamedTuple):
    layout: Layout
    columns: _Columns


def is_corner(cell: Cell) -> bool:
    """Whether a cell can head the labels of a matrix."""
    if not (cell and isinstance(cell, str)) or cell[-1].isdigit():
        return False
    return meaning(cell).sure and meaning(cell).role in ("bidder", "price")


def as_matrix(
    headers: list[str], columns: _Columns, sample: _Rows, recipe: Recipe
) -> Matrix | None:
    """Return the table as a matrix, if it is one. `columns` are its roles as a plain table."""
    asked = recipe.layout == "matrix"
    if "quantity" in columns and not asked:
        several = len(columns["quantity"]) > 1 and len(columns.get("price", ())) == 1
        return Matrix("bidders across", columns) if several and "bidder" not in columns else None
    corners = [column for column, header in enumerate(headers) if is_corner(header)]
    # Of several quotes, the one that has the role is the edge, and the others are facts.
    quotes = [column for column in corners if meaning(headers[column]).role == "price"]
    if "price" in recipe.columns or (corners[:1] == quotes[:1] and len(quotes) > 1):
        corners = [*columns.get("price", ()), *corners]
    corners += [*columns.get("price", ()), *([0] if asked else [])]
    if not corners:
        return None
    corner = corners[0]
    kept = {
        role: own
        for role, own in columns.items()
        if role not in BID_ROLES and (role in recipe.columns or meaning(headers[own[0]]).sure)
    }
    taken = {corner, *(column for own in kept.values() for column in own)}
    unknown = [i for i, header in enumerate(headers) if header and i not in taken]
    unknown = [column for column in unknown if not _is_fact(headers[column])]
    body = [column for column in unknown if column > corner and not _is_total(headers[column])]
    if recipe.columns.get("quantity"):
        body = columns.get("quantity", [])
    if not body:
        return None

    edge = [row[corner] for row in sample if corner < len(row) and row[corner] is not None]
    edge_role = meaning(headers[corner]).role
    names_down = edge_role == "bidder" or sum(map(is_number, edge)) < len(edge) / 2
    prices_across = names_down and all(is_number(headers[column]) for column in body)
    if not asked:
        has_edges = prices_across or (edge_role == "price" and "bidder" not in recipe.columns)
        is_keyed = any(role in kept for role in KEY_ROLES)
        is_distinct = is_keyed or len(set(edge)) > 0.9 * len(edge)
        if not (has_edges and is_distinct and min(unknown, default=0) > corner):
            return None
        if not _is_body(headers, body, sample, is_labelled=prices_across):
            return None
    edge_column = {"bidder" if prices_across else "price": [corner]}
    layout: Layout = "prices across" if prices_across else "bidders across"
    return Matrix(layout, {**kept, **edge_column, "quantity": body})


def _is_body(headers: list[str], body: list[int], sample: _Rows, *, is_labelled: bool) -> bool:
    """Whether the columns look like a matrix's body. A few full ones are rather a plain table."""
    cells = [row[column] if column < len(row) else None for row in sample for column in body]
    has_gaps = any(is_blank(cell) or cell_readings(cell)[0] == 0 for cell in cells)
    texts = sum(isinstance(c, str) and not is_number(c) and not is_blank(c) for c in cells)
    is_labelled |= sum(meaning(headers[column]).role == "bidder" for column in body) > 1
    is_likely = has_gaps or is_labelled or len(body) > 4
    return is_likely and len(body) > 1 and texts <= len(cells) / 20


def _is_fact(header: str) -> bool:
    """Whether a header names a fact, as "Stop-out price" does, and so names no bidder."""
    found = set(concepts(header)) - {"filler"}
    about = {"price", "yield", "discount", "rate", "summary", "other", "awarded", "supply"}
    return bool(found & about) and not found & {UNKNOWN, "bidder"} and not is_number(header)


def _is_total(header: str) -> bool:
    found = set(concepts(header))
    return bool(found & {"total", "cumulative"}) and UNKNOWN not in found
