"""Compares policies' effects with an independent solver's, for markets that list any.

python -m tests.benchmarks.policies FOLDER
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.helpers import USUAL_FORMATS, read


def scores_of(path, observed, truth):
    """In ticks: the truth, the point and the range's ends."""
    forecaster, began = Forecaster(read(path).book, Settings()), time.process_time()
    forecast, texts = forecaster.forecast(Monitor()), list(truth[observed]["policies"])
    fitted = time.process_time()
    found = forecaster.with_policies(forecast, texts, Monitor(), with_curves=False)
    each = (time.process_time() - fitted) / len(texts)
    print(f"{path.stem}: {fitted - began:.0f} s for the forecast, and {each:.0f} s a policy")
    for effect in found.policies:
        if (format := effect.answer.other_format) in USUAL_FORMATS:
            true = truth[format]["policies"][effect.policy] - truth[observed]["price"]
            row = np.array([true, *effect.answer.price_change]) / truth["tick"]
            figures = "{:+.2f} | {:+.2f} ({:+.2f} to {:+.2f})".format(*row)
            print(f"| `{effect.policy}` | {format} | {figures} |", flush=True)
            yield row


def main(folder):
    rows = []
    for design in sorted(Path(folder).glob("*.json")):
        truth = json.loads(design.read_text(encoding="utf-8"))
        for observed in (each for each in USUAL_FORMATS if "policies" in truth[each]):
            rows += scores_of(design.with_name(f"{design.stem}-{observed}-1.csv"), observed, truth)
    true, point, low, high = np.transpose(rows)
    errors = np.abs(point - true)
    print(
        f"{len(rows)} effects: median error {np.median(errors):.2f}, largest {errors.max():.2f},",
        f"median width {np.median(high - low):.2f}, {np.sum((low <= true) & (true <= high))} held",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
