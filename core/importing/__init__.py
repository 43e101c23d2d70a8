"""A file becomes a grid of cells; a recipe turns that into auctions and findings."""

from core.importing._awards import AwardCheck
from core.importing._findings import Finding, LeftOut
from core.importing._reading import Reading, combine, read_bids
from core.importing._recipe import Correction, Recipe
from core.importing._sheet import Place
from core.importing._sources import Source

__all__ = [
    "AwardCheck",
    "Correction",
    "Finding",
    "LeftOut",
    "Place",
    "Reading",
    "Recipe",
    "Source",
    "combine",
    "read_bids",
]
