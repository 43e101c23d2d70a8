"""The bundled samples, and the true answers behind them."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from core.auction.formats import Format
from core.simulation._designs import DESIGNS, design_named
from resources import sample_path


def sample_file(design: str) -> Path:
    """The bundled workbook of simulated bids for one of the `DESIGNS`."""
    design_named(design)
    return sample_path(design)


def sample_prices(checksums: Sequence[str]) -> Mapping[Format, float] | None:
    """Each format's true expected price, if these files are one bundled sample."""
    design = _designs_by_checksum().get(checksums[0]) if len(checksums) == 1 else None
    return DESIGNS[design]._true_prices if design else None


@cache
def _designs_by_checksum() -> dict[str, str]:
    return {hashlib.sha256(sample_path(name).read_bytes()).hexdigest(): name for name in DESIGNS}
