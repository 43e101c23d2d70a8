"""How near the solver comes to the prices behind known values, and where it converges.

python -m tests.benchmarks.equilibrium [known | crowds | sample | swiss]...
"""

import sys
from dataclasses import replace

import numpy as np

from core.simulation import DESIGNS
from core.study import Settings, run_study, with_equilibria
from resources import sample_path
from tests.helpers import SWISS_COLUMNS, USUAL_FORMATS, read, real_file
from tests.known_values import TICK, KnownValues, solve_once

POINTS = Settings(bootstrap=0, ex_ante_draws=0)


def known():
    for observed in USUAL_FORMATS:
        data = KnownValues(observed)
        [found] = with_equilibria(run_study(data.book, replace(POINTS, pool="all"))).equilibria
        for format in USUAL_FORMATS:
            true, _ = solve_once(data.game(), format)
            ends = [found.outcome(format, end) for end in ("low", "high")]
            misses = " | ".join(f"{(each.average_price - true) / TICK:+.1f}" for each in ends)
            print(
                f"| {observed} | {format} | {true:.4f} | {misses} | "
                f"{max(each.regret for each in ends):.2%} | "
                f"{sum(each.starts_converged for each in ends)} of 6 |"
            )


def crowds():
    """The known values, with more bidders and with less difference between them."""
    game = KnownValues("discriminatory").game()
    curves = [curve._replace(chance=1 / 120) for curve in game.curves[:120]]
    mean = np.mean([curve.values for curve in curves], axis=0)
    for bidders in (4, 8, 20):
        for kept in (1, 0.2, 0):
            alike = [c._replace(values=mean + kept * (c.values - mean)) for c in curves]
            own = replace(game, curves=alike, everyone=((((0, bidders),), 1.0),))
            runs = [solve_once(own, format)[1] for format in USUAL_FORMATS]
            said = [f"{r.outcome.regret:.2%}{'' if r.has_converged else ' (no)'}" for r in runs]
            print(f"| {bidders} | {kept:.0%} | {' | '.join(said)} |")


def sample():
    """The first bundled sample, whose high end rests on the cap."""
    settings = replace(DESIGNS["pay-as-bid"].settings, bootstrap=0, ex_ante_draws=0)
    [found] = with_equilibria(run_study(read(sample_path("pay-as-bid")).book, settings)).equilibria
    for each in found.outcomes:
        if each.starts:
            print(f"| {each.format} | {each.end} | {each.regret:.2%} | {each.starts_converged} |")


def swiss():
    path = real_file("swiss-import-quota.csv")
    book = read(path, columns=SWISS_COLUMNS, format="discriminatory").book
    study = run_study(book, replace(POINTS, max_steps=5))
    names = [result.auction.name for result in study.results if result.values]
    for name in dict.fromkeys(["29775", *names[3::7]]):
        [found] = with_equilibria(study, [name]).equilibria
        said = [
            f"{each.average_price:.0f}" + (f" ({each.starts_converged})" if each.starts else "")
            for each in found.outcomes
        ]
        print(f"| {name} | {found.observed_price:.0f} | {' | '.join(said)} |")


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    parts = {each.__name__: each for each in (known, crowds, sample, swiss)}
    for part in sys.argv[1:] or parts:
        parts[part]()
