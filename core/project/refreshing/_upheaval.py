"""Tells a few corrections to old auctions from a file that is damaged, or is another book."""

from collections import Counter
from collections.abc import Iterator, Sequence

from core.auction import Auction
from core.project.refreshing._changes import lost_terms
from core.text.words import counted

# Corrections touch no more than this share of a book, or than so many things in a small one.
_SHARE, _FEW = 0.1, 3


def upheavals(pairs: Sequence[tuple[Auction, Auction]]) -> Iterator[str]:
    """From each old auction as it was and as it is now. The sentences name no bidder."""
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
    """The quantity by bidder and quote. Splitting a line in two changes nothing here."""
    names = [auction.bidders[owner] for owner in auction.owner.tolist()]
    quotes, quantities = auction.scale.quote(auction.level), auction.quantity(auction.lots)
    unpriced = zip(auction.bidders, auction.quantity(auction.noncompetitive_lots), strict=True)
    return {
        **{
            (n, f"{p:.12g}"): f"{q:.12g}" for n, p, q in zip(names, quotes, quantities, strict=True)
        },
        **{(name, ""): f"{quantity:.12g}" for name, quantity in unpriced if quantity},
    }
