"""Which columns play which role, given the headers and the user's choices."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice

from core.importing.recipe import Recipe
from core.importing.sheet import column_letter, tidy
from core.importing.words.dates import is_date, time_of_day
from core.importing.words.headers import meaning
from core.importing.words.hints import says
from core.importing.words.rule_words import TOTAL
from core.importing.words.vocabulary import BRACKETS, concepts, month_number, words

# Other roles are taken only from a header whose every word is known.
_GUESSABLE = ("bidder", "price", "quantity", "supply", "awarded", "auction", "date")
_STEP_ROLES = ("price", "quantity")
_OF_A_STEP = {"price", "yield", "discount", "rate", "quantity", "bid"}


@dataclass(kw_only=True)
class Assignment:
    columns: dict[str, list[int]] = field(default_factory=dict)
    """The columns of each role. Several prices and quantities pair up as steps or periods."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """For each role, the columns that would have fitted as well as the one that was taken."""
    matched: set[tuple[str, str]] = field(default_factory=set)
    """The (role, header) pairs of the recipe that were found in this table."""
    ignored: set[int] = field(default_factory=set)


def unique_names(headers: Sequence[str]) -> list[str]:
    """Return a name by which a recipe can refer to each column: its header, or else its letter."""
    folded = [header.casefold() for header in headers]
    return [
        header if header and folded.count(folded[column]) == 1 else f"${column_letter(column)}"
        for column, header in enumerate(headers)
    ]


def find_column(headers: Sequence[str], name: str, sheet: str, *, letters: bool) -> int | None:
    """Find a column by its header, by "Sheet!Header", or by letter. "$C" is always a letter."""
    name = tidy(name)
    if sheet and name.casefold().startswith(f"{sheet}!".casefold()):
        name = name[len(sheet) + 1 :]
    for spelling in (str, str.casefold, words):
        spelt = [spelling(header) for header in headers]
        if spelling(name) and spelling(name) in spelt and not re.fullmatch(r"\$[A-Z]+", name):
            return spelt.index(spelling(name))
    if letters and re.fullmatch(r"\$[A-Z]{1,3}|[A-Z]{1,2}", name):
        known = [column_letter(column) for column in range(len(headers))]
        return known.index(name.lstrip("$")) if name.lstrip("$") in known else None
    return None


def assign(
    headers: Sequence[str],
    sheet: str,
    recipe: Recipe,
    *,
    letters: bool,
    barred: Collection[int] = (),
) -> Assignment:
    """Give columns the recipe's roles, and guess the rest unless `barred` or ignored."""
    result = Assignment()
    ignored = (find_column(headers, name, sheet, letters=letters) for name in recipe.ignore)
    result.ignored = {column for column in ignored if column is not None}
    for role, names in recipe.columns.items():
        for name in names:
            if (column := find_column(headers, name, sheet, letters=letters)) is not None:
                own = result.columns.setdefault(role, [])
                if column not in own:
                    own.append(column)
                result.matched.add((role, name))
    taken = {column for columns in result.columns.values() for column in columns}
    taken |= {*barred, *result.ignored}
    candidates: dict[str, list[int]] = defaultdict(list)
    has_first_coupon = any(meaning(header).role == "first_coupon" for header in headers)
    for column, header in enumerate(headers):
        is_dated = has_first_coupon and words(header) == ("dated",)
        role_of = "dated" if is_dated else meaning(header).role
        if role_of and column not in taken and role_of not in recipe.columns:
            candidates[role_of].append(column)

    if steps := _wide_steps(headers, candidates, recipe):
        result.columns["price"], result.columns["quantity"] = steps
        del candidates["price"], candidates["quantity"]
    # A column headed "Tenor" names the security, unless another column does.
    if "tenor" not in recipe.columns:
        named = candidates["security"]
        if "security" in recipe.columns:
            free = (i for i in range(len(headers)) if i not in taken)
            named = [i for i in free if meaning(headers[i]).role == "security"]
        tenors = [column for column in named if says(headers[column], "tenor")]
        if "security" not in result.columns and tenors == named:
            tenors = tenors[1:]
        if tenors:
            result.columns["tenor"] = tenors[:1]
            candidates["security"] = [i for i in candidates["security"] if i != tenors[0]]
    has_sure_key = any(
        role in result.columns or any(meaning(headers[i]).sure for i in candidates.get(role, ()))
        for role in ("auction", "date")
    )
    for role, columns in candidates.items():
        guessable = role in _GUESSABLE and not (role in ("auction", "date") and has_sure_key)
        sure = [column for column in columns if meaning(headers[column]).sure]
        if best := _best(headers, role, sure or (columns if guessable else []), recipe):
            result.columns[role] = best if role == "auction" and sure else best[:1]
            if len(best) > len(result.columns[role]):
                result.rivals[role] = best[1:]
    return result


def _best(headers: Sequence[str], role: str, columns: list[int], recipe: Recipe) -> list[int]:
    def merit(column: int) -> tuple[bool, ...]:
        header = headers[column]
        said = meaning(header)
        return (
            role == "price" and not says(header, "margin"),
            role == "settlement" and "issued" not in concepts(header),
            role == "date" and not says(header, "stamp"),
            role == "price" and said.quote == (recipe.quote or "price"),
            role == "price" and said.quote != "price" and recipe.quote not in (None, "price"),
            role == "quantity" and said.cumulative == bool(recipe.cumulative),
            role == TOTAL and "awarded" in concepts(header),
            header.casefold() == role,
            ("auction" if role == "date" else "bid") in concepts(header),
        )

    top = max(map(merit, columns), default=None)
    return [column for column in columns if merit(column) == top]


def _wide_steps(
    headers: Sequence[str], candidates: Mapping[str, list[int]], recipe: Recipe
) -> tuple[list[int], list[int]] | None:
    """Find the price and quantity columns of numbered steps: "Price 1", "Amount 1", and so on."""
    prices, quantities = (
        _series(headers, candidates.get(role, [])) for role in ("price", "quantity")
    )
    numbering = max((each for each in prices if each in quantities), key=len, default=None)
    if numbering is None:
        return None

    def choose(role: str, series: list[list[int]]) -> list[int]:
        first = _best(headers, role, [columns[0] for columns in series], recipe)[0]
        return next(columns for columns in series if columns[0] == first)

    return choose("price", prices[numbering]), choose("quantity", quantities[numbering])


def _series(headers: Sequence[str], columns: list[int]) -> dict[tuple[int, ...], list[list[int]]]:
    """Group columns whose headers differ only in a number, and key the groups by the numbers."""
    alike: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    for column in columns:
        parts = words(re.sub(r"\([^)]*[^\d)][^)]*\)|\[[^]]*]", "", headers[column]))
        number = next((int(word) for word in parts if word.isdecimal() and len(word) < 3), 0)
        alike[tuple(word for word in parts if not word.isdecimal())].append((number, column))
    series = defaultdict(list)
    for group in alike.values():
        if len(group) > 1:
            numbers, ordered = zip(*sorted(group), strict=True)
            series[numbers].append(list(ordered))
    return series


def spread_over_periods(headers: Sequence[str], assignment: Assignment, recipe: Recipe) -> bool:
    """Give price and quantity a column for each period, and return whether there are periods.

    Each period is an auction of its own. One column of prices or quantities may serve them all.
    """
    own = {
        role: sorted([*assignment.columns.get(role, ()), *assignment.rivals.get(role, ())])
        for role in _STEP_ROLES
    }
    counts = sorted(map(len, own.values()))
    if recipe.layout not in (None, "periods") or counts[1] < 2 or counts[0] not in (1, counts[1]):
        return False
    names = [period_name(headers[column]) for column in max(own.values(), key=len)]
    is_chosen = counts[0] == 1 and any(len(recipe.columns.get(role, ())) > 1 for role in own)
    are_named = all(map(_is_period, names)) and len(set(names)) == len(names)
    quotes = {meaning(headers[column]).quote for column in own["price"]}
    if not (recipe.layout or is_chosen or (are_named and len(quotes) == 1)):
        return False
    for role, columns in own.items():
        assignment.columns[role] = list(islice(cycle(columns), counts[1]))
        assignment.rivals.pop(role, None)
    return True


def period_name(header: str) -> str:
    """Return the "hour 1" of "Price hour 1 (EUR)"."""
    bare = BRACKETS.sub(lambda match: match[0][1:-1] if _is_period(match[0][1:-1]) else "", header)
    parts = re.split(r"[ _]+", bare.strip())
    return " ".join(part for part in parts if not _OF_A_STEP & set(concepts(part))) or header


def _is_period(name: str) -> bool:
    is_counted = says(name, "slot", "calendar") and re.search(r"\d", name)
    is_month = month_number(name.partition(" ")[0].casefold())
    return bool(is_counted or is_month or is_date(name) or time_of_day(name))
