"""What the user is told before a refresh, besides the changes. Only findings name bidders."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from core.auction import Auction
from core.auction.notes import tick_text
from core.importing import Finding, Recipe, combine
from core.importing.recipe import RECIPE_SPECS, for_other_auctions
from core.project.project import Project, Scenario
from core.project.refreshing._changes import lost_terms
from core.project.refreshing.rereading import LaterFiles
from core.text.numbers import quantity_text
from core.text.words import counted, listed

_MOST_NAMED = 3
# Corrections touch no more than this share of a book, or than so many things in a small one.
_SHARE, _FEW = 0.1, 3


def losses_of(later: LaterFiles, missing: Sequence[str], *, has_changes: bool) -> Iterator[str]:
    """Says which auctions, corrections and sheets a refresh would drop or leave unread."""
    if missing:
        yield (
            f"{counted(len(missing), 'auction')} would leave the project, as the file no longer "
            f"has {'it' if len(missing) == 1 else 'them'}: {_some(missing)}."
        )
    for each in later.imports.values():
        if has_changes and (lost := each.lost_corrections):
            yield (
                f"{counted(len(lost), 'correction')} made on import would be dropped, as the row "
                f"has since been edited or deleted. The first was in {lost[0]}."
            )
        if sheets := [f"'{place.sheet}'" for place in each.unread_sheets]:
            yield (
                f"The import reads only the sheets that were chosen for it, and so leaves out "
                f"{counted(len(sheets), 'new sheet')}: {_some(sheets)}."
            )


def new_findings(before: Project, later: LaterFiles) -> Iterator[Finding]:
    for place, each in later.imports.items():
        # Rows may have moved, so a finding is known by its words.
        known = Counter(old.message for old in before.readings[place].findings)
        for finding in each.reading.findings:
            known[finding.message] -= 1
            if finding.severity == "warning" and known[finding.message] < 0:
                yield finding


def warnings_of(
    before: Project, after: Project, later: LaterFiles, *, has_new: bool
) -> Iterator[str]:
    yield from _file_warnings(before, after, later)
    yield from _exclusion_warnings(before, after)
    for each in later.imports.values():
        if has_new and (typed := _typed_terms(each.reading.recipe)):
            yield (
                "Where the file gives none, new auctions get the terms that were entered for the "
                f"import: {typed}."
            )
    if later.imports:
        yield from _unit_warnings(before, after)


def replaced_amounts(scenarios: Sequence[Scenario], given: Mapping[str, float]) -> Iterator[str]:
    chosen = dict.fromkeys(pair for each in scenarios for pair in each.edits.amounts.items())
    for name, amount in chosen:
        if given.get(name, amount) != amount:
            yield (
                f"The file now gives {quantity_text(given[name])} as the amount of auction {name}. "
                f"That replaces the {quantity_text(amount)} that you chose."
            )


def _file_warnings(before: Project, after: Project, later: LaterFiles) -> Iterator[str]:
    if later.not_found:
        yield f"The project's own copy is kept of what was not found: {_some(later.not_found)}."
    for place, old in enumerate(before.readings):
        if (later.imports[place].reading if place in later.imports else old) not in after.readings:
            yield (
                f"The auctions that were added from {old.sources[0].name} are now all in the "
                "refreshed file, and are taken from there."
            )


def _exclusion_warnings(before: Project, after: Project) -> Iterator[str]:
    """Warns of excluded lines that the file has since corrected, and that so count again."""
    if not any(each.edits.excluded_lines for each in before.scenarios):
        return
    had, has = ({x for r in each.readings for x in r.lines} for each in (before, after))
    for old, new in zip(before.scenarios, after.scenarios, strict=True):
        idle = [line.auction for line in new.edits.excluded_lines if line not in has]
        if (count := len(idle) - sum(line not in had for line in old.edits.excluded_lines)) > 0:
            yield (
                f"The scenario {new.name} leaves out {counted(count, 'line')} that the file no "
                f"longer has, in {_some(list(dict.fromkeys(idle)))}. A line that was corrected "
                "counts again."
            )


def _unit_warnings(before: Project, after: Project) -> Iterator[str]:
    old, new = combine(before.readings), combine(after.readings)
    if old.tick != new.tick:
        yield (
            f"The tick changes from {tick_text(old)} to {tick_text(new)}, which affects every "
            "auction. Look for a bid that was mistyped."
        )
    for name in ("quote", "side", "per", "day_basis", "currency", "unit"):
        if (was := getattr(old.quoting, name)) != (now := getattr(new.quoting, name)):
            label = RECIPE_SPECS[name].label
            yield f"“{label}” changes from {was or 'none'} to {now or 'none'}, in every auction."


def _typed_terms(recipe: Recipe) -> str:
    """Lists the recipe's choices that describe one auction, and would not suit others."""
    general = for_other_auctions(recipe)
    typed = (name for name in RECIPE_SPECS if getattr(recipe, name) != getattr(general, name))
    return listed([f"{RECIPE_SPECS[n].label.lower()} {_spelt(getattr(recipe, n))}" for n in typed])


def _spelt(value: object) -> str:
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], f"{rest:,} more"] if rest > 1 else names)


def upheavals(pairs: Sequence[tuple[Auction, Auction]]) -> Iterator[str]:
    """Warns of changes too large to be corrections, as from a damaged file or another book.

    Each pair is an auction as the project has it and as the later file has it.
    """
    steps = [(_steps(was), _steps(now)) for was, now in pairs]
    had = [len(was) for was, _ in steps]
    lost = [len(was.items() - now.items()) for was, now in steps]
    added = sum(max(len(now) - len(was), 0) for was, now in steps)
    rewritten = [
        now.name
        for (_, now), own, gone in zip(pairs, had, lost, strict=True)
        if gone > max(own / 2, _FEW)
    ]
    if _is_much(sum(lost), sum(had)):
        yield (
            f"{sum(lost):,} of the {sum(had):,} steps that were bid in the project's auctions "
            "would be lost or changed. The file may be damaged, filtered, or of other auctions."
        )
    elif rewritten:
        yield (
            f"Most of the bids in {counted(len(rewritten), 'auction')} would be lost or changed, "
            f"the first of them {rewritten[0]}."
        )
    if _is_much(added, sum(had)):
        yield f"The project's auctions would gain {added:,} steps, to the {sum(had):,} they have."
    before, after = ({name for pair in pairs for name in pair[side].bidders} for side in (0, 1))
    attended = Counter(name for was, _ in pairs for name in was.bidders)
    if gone := sum(attended[name] > _FEW for name in before - after):
        yield (
            f"{gone:,} of the {len(before):,} bidders would be lost from every auction in the "
            "project, or come back under another name."
        )
    terms = Counter(name for was, now in pairs for name in lost_terms(was, now))
    for name, count in terms.items():
        if _is_much(count, len(pairs)):
            yield f"“{name}” would be lost or changed in {count:,} of the {len(pairs):,} auctions."


def _is_much(count: int, of: int) -> bool:
    return count > max(_SHARE * of, _FEW)


def _steps(auction: Auction) -> dict[tuple[str, str], str]:
    """Gives the quantity bid, by bidder and quote. Splitting a line in two changes nothing here."""
    names = [auction.bidders[owner] for owner in auction.owner.tolist()]
    quotes, quantities = auction.scale.quote(auction.level), auction.quantity(auction.lots)
    unpriced = zip(auction.bidders, auction.quantity(auction.noncompetitive_lots), strict=True)
    priced = zip(names, quotes, quantities, strict=True)
    steps = {(name, f"{quote:.12g}"): f"{quantity:.12g}" for name, quote, quantity in priced}
    return steps | {(name, ""): f"{quantity:.12g}" for name, quantity in unpriced if quantity}
