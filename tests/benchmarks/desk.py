"""Measures the scorecard's alarms, the report's causes and their speed, on simulated books.

python -m tests.benchmarks.desk alarms|power|causes|speed [FIRST_SEED [BOOKS]]
"""

import sys
import time

import numpy as np

from core.desk.changes import changes_in
from core.desk.peers import peer_places, standing
from core.desk.record import record_of
from core.desk.scorecard import scorecards
from core.results.desk import estimated_causes, estimated_shading
from core.study import Settings, run_study
from tests.desks import CHANGER, Desk
from tests.helpers import USUAL_FORMATS
from tests.known_values import KnownValues

STEADY = {
    "Two years, 15 dealers, two bills a week": Desk(),
    "24 auctions of one bill": Desk(weeks=24, securities=1),
    "Wild bids now and then": Desk(has_wild_bids=True),
    "The supply doubles half way": Desk(later_supply=2),
    "Moods and absences persist, by 0.5 a week": Desk(persistence=0.5),
    "The same, by 0.8": Desk(persistence=0.8),
}
CHANGING = {
    "Bids cut to a fifth, 26 weeks ago": (
        "bid_share",
        Desk(size=0.2, weeks_changed=range(78, 104)),
    ),
    "The same, 8 weeks ago": ("bid_share", Desk(size=0.2, weeks_changed=range(96, 104))),
    "The same, 5 weeks ago": ("bid_share", Desk(size=0.2, weeks_changed=range(99, 104))),
    "Bids halved, 26 weeks ago": ("bid_share", Desk(size=0.5, weeks_changed=range(78, 104))),
    "Bids halved for 26 weeks, and back": (
        "bid_share",
        Desk(size=0.5, weeks_changed=range(39, 65)),
    ),
    "Stays away, for 8 weeks": ("participation", Desk(presence=0, weeks_changed=range(96, 104))),
    "Bids half as often, for 52 weeks": (
        "participation",
        Desk(presence=0.5, weeks_changed=range(52, 104)),
    ),
    "Bids 2 bp higher, for 26 weeks": ("distance", Desk(shift_bp=2, weeks_changed=range(78, 104))),
}


def alarms(seeds):
    print(f"| No dealer changes | Of {len(seeds)} books, with an alarm |")
    for name, desk in STEADY.items():
        print(f"| {name} | {sum(bool(changes_in(record_of(desk.book(s)))) for s in seeds)} |")


def power(seeds):
    print(
        f"| One dealer changes | Of {len(seeds)} books, found | Within two weeks | Another named |"
    )
    for name, (behaviour, desk) in CHANGING.items():
        errors, others, start = [], 0, desk.date(desk.weeks_changed.start)
        for record in (record_of(desk.book(seed)) for seed in seeds):
            own = [c for c in changes_in(record) if record.dealers[c.dealer] == CHANGER]
            others += len(own) < len(changes_in(record))
            dates = [record.auctions[c.auction].terms.date for c in own if c.behaviour == behaviour]
            errors += sorted(abs((date - start).days) for date in dates)[:1]
        print(f"| {name} | {len(errors)} | {sum(days <= 14 for days in errors)} | {others} |")


def causes(_):
    print("| Format | To explain | Put down to values | To shading | Wrongly | Range holds truth |")
    for format in USUAL_FORMATS:
        known = KnownValues(format)
        study = run_study(known.book, Settings(ex_ante_draws=0))
        record = record_of(study.book)
        peers = peer_places(record, Settings.peers)
        found = estimated_causes(record, peers, study.results)
        results = [study[each.name] for each in record.auctions]
        shading = np.array([known.truthful_price(r) - r.clearing.stop_out for r in results])
        extra, cause = shading - standing(shading, peers).median, np.array(found.cause)
        asked = ~np.isin(cause, ("few-peers", "usual"))
        is_shading = extra[asked] / found.shortfall[asked] > 0.5
        wrong = cause[asked] == np.where(is_shading, "values", "shading")
        holds = (found.shading_low <= extra) & (extra <= found.shading_high)
        counts = asked, cause == "values", cause == "shading", wrong, holds[asked]
        print(f"| {format} | {' | '.join(str(each.sum()) for each in counts)} |")


def speed(_):
    changes_in(record_of(Desk(weeks=20).book(0)))
    print("| Auctions | Dealers | Figures and ranks | Scorecard | Changes |")
    for desk in (Desk(dealers=18), Desk(weeks=500, dealers=300)):
        book, times = desk.book(0), [time.process_time()]
        record = record_of(book)
        for figure in record.figures.values():
            standing(figure, peer_places(record, Settings.peers))
        times.append(time.process_time())
        settings = Settings(scorecard_period="month", least_bid_percent=5)
        scorecards(record, settings, estimated_shading(record, ()))
        times.append(time.process_time())
        changes_in(record)
        seconds = " | ".join(f"{each:.2f} s" for each in np.diff([*times, time.process_time()]))
        print(f"| {len(book):,} | {desk.dealers} | {seconds} |")


if __name__ == "__main__":
    first, books = [*map(int, sys.argv[2:]), *(1000, 100)[len(sys.argv) - 2 :]]
    {f.__name__: f for f in (alarms, power, causes, speed)}[sys.argv[1]](
        range(first, first + books)
    )
