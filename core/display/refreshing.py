"""A refresh in words and tables, as the window and the command show it before it is applied."""

from collections import Counter
from pathlib import PurePath

from core.auction.book import natural_order
from core.display.table import Column, Rows, without_empty_columns
from core.importing.findings import finding_text
from core.importing.syntax import Syntax
from core.project.coding import Coder
from core.project.project import all_codes
from core.project.refreshing import Change, Refresh
from core.project.refreshing.plan import project_after, project_before
from core.text.numbers import quantity_text
from core.text.words import counted, listed

_COUNT = "{:,}".format


def refresh_headline(refresh: Refresh) -> str:
    if refresh.is_up_to_date:
        names = listed([PurePath(each).name for each in refresh.files])
        return f"The project is up to date with {names}."
    counts = [(len(own), kind.lower()) for kind, own in _kinds(refresh).items() if own]
    if not counts:
        return "The file has been saved again, but no auction is new, changed or missing."
    (count, kind), *rest = counts
    first = f"{counted(count, 'auction')} {'is' if count == 1 else 'are'} {kind}"
    return listed([first, *(f"{n:,} {'is' if n == 1 else 'are'} {own}" for n, own in rest)]) + "."


def refresh_work(refresh: Refresh) -> str:
    """Say what is computed again, and why; empty if the scenario has no results."""
    if refresh.is_up_to_date or (refresh.reuse and refresh.reuse.is_whole):
        return "All results stand, and nothing is computed again."
    if (reuse := refresh.reuse) is None:
        return ""
    reasons = (
        (reuse.own_bids_differ, "Values are estimated for {} with new or changed bids."),
        (
            reuse.repooled,
            "They are estimated again for {} whose own bids are the same, since the pool that "
            "rivals are drawn from has changed. Earlier figures may therefore move.",
        ),
        (
            reuse.not_stored,
            "They are repeated for {}, with the same outcome, since the project does not hold "
            "what the totals need.",
        ),
        (reuse.kept, "The estimates of {} are kept."),
    )
    said = " ".join(text.format(counted(len(own), "auction")) for own, text in reasons if own)
    said = said.replace("They", "Values", 1) if said.startswith("They") else said
    return f"{said} The forecast and the checks are made again.".strip()


def refreshed_auctions(refresh: Refresh) -> Rows:
    """Tabulate the new, changed and missing auctions, with their names in the second column."""
    columns = [
        *map(Column, ("Status", "Auction", "Date", "Security")),
        *(Column("Bidders", _COUNT), Column("Amount bid", quantity_text)),
        Column("Changes", lambda count: _COUNT(count) if count else ""),
    ]
    # A missing auction is described as it was.
    readings = (*project_before(refresh).readings, *project_after(refresh).readings)
    auctions = {a.name: a for each in readings if each.book for a in each.book.auctions}
    changes, rows = Counter(each.auction for each in refresh.changes), []
    for kind, names in _kinds(refresh).items():
        for own in map(auctions.__getitem__, names):
            date, security = str(own.terms.date or ""), own.terms.security or ""
            bid = float(own.quantity(own.lots.sum() + own.noncompetitive_lots.sum()))
            rows.append([kind, own.name, date, security, len(own.bidders), bid, changes[own.name]])
    kept = len(columns) - (not changes)
    return without_empty_columns(columns[:kept], [row[:kept] for row in rows])


def shown_changes(refresh: Refresh) -> list[Change]:
    """List the changes in order, with codes for names if the project asks for them."""
    project = project_after(refresh)
    coder = Coder(all_codes(project) if project.coded_names else {})
    places = {name: place for place, name in enumerate(refresh.changed)}
    coded = (
        Change(auction, coder.name(bidder), what, coder.name(before), coder.name(after))
        if "group" in what
        else Change(auction, coder.name(bidder), what, before, after)
        for auction, bidder, what, before, after in refresh.changes
    )
    return sorted(coded, key=lambda each: (places[each.auction], natural_order(each.bidder)))


def refresh_warnings(refresh: Refresh, syntax: Syntax) -> list[str]:
    """List the losses, then the warnings. With codes, findings are withheld: they name bidders."""
    findings = [finding_text(each, syntax) for each in refresh.findings]
    if findings and project_after(refresh).coded_names:
        count = counted(len(findings), "new warning")
        findings = [f"The import has {count}. Review it in the window, which shows real names."]
    return [*refresh.losses, *refresh.warnings, *findings]


def changes_table(changes: list[Change]) -> Rows:
    columns = list(map(Column, ("Auction", "Bidder", "What", "Was", "Is now")))
    return columns, [list(each) for each in changes]


def _kinds(refresh: Refresh) -> dict[str, tuple[str, ...]]:
    return {"New": refresh.new, "Changed": refresh.changed, "Missing": refresh.missing}
