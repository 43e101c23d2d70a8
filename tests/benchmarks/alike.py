"""How often the screen for bidding alike errs: `python -m tests.benchmarks.alike [BOOKS] [SEED]`.

Further arguments are bid files without a ring, which are screened too.
"""

import sys
from itertools import count

import numpy as np

from core.desk.alike import alike_in
from core.importing import read_bids
from tests.rings import KINDS, simulated

SIZES = (8, 40), (18, 40), (18, 208), (30, 104)
RINGS = (2, 0.3), (2, 0.5), (2, 0.8), (3, 0.5), (4, 0.8)


def flags(seed, *size, **kind):
    book, ring = simulated(seed, *size, **kind)
    found = alike_in(book)
    is_true = [{found.dealers[p.first], found.dealers[p.second]} <= ring for p in found.flagged]
    return sum(is_true), len(is_true) - sum(is_true)


def main(books="50", seed="0", *files):
    seeds, books = count(int(seed)), range(int(books))
    print("No ring: books that flag anything; by dealers and auctions", SIZES, "and in all")
    means = []
    for name, kind in KINDS.items():
        shares = [np.mean([flags(next(seeds), *s, **kind)[1] > 0 for _ in books]) for s in SIZES]
        means.append(np.mean(shares))
        print(f"{name:34}", *(f"{each:5.0%}" for each in shares), f"{means[-1]:6.1%}", flush=True)
    print(f"All {len(KINDS) * len(SIZES) * len(books):,} books: {np.mean(means):.1%}")
    print(
        "A ring among unequal dealers: books that flag it / share of flagged pairs that are false"
    )
    for ring, strength in RINGS:
        cells = []
        for size in SIZES:
            planted = {"ring": ring, "strength": strength, "unequal": True}
            true, false = np.array([flags(next(seeds), *size, **planted) for _ in books]).T
            rate = np.mean(false / np.maximum(true + false, 1))
            cells.append(f"{np.mean(true > 0):5.0%} /{rate:4.0%}")
        print(f"{ring} dealers, correlation {strength}", *cells, flush=True)
    found = [alike_in(read_bids(each).book) for each in files]
    tested = [each for each in found if each.pairs]
    print(f"Files: {sum(bool(e.flagged) for e in tested)} of {len(tested)} tested flag anything")


if __name__ == "__main__":
    main(*sys.argv[1:])
