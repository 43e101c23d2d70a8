"""A file becomes a grid of cells; a recipe turns that into auctions and findings.

`reading.py` leads through the stages, each a folder: files → layout → meaning → parsing → steps →
terms → warnings. All ask `words` what a cell says. A *role* is what a column or a labelled value
stands for, such as the price or the supply; `words/headers.py` lists the roles.
"""

from core.importing.files.sources import Source
from core.importing.findings import Finding, LeftOut
from core.importing.reading import Reading, combine, read_bids
from core.importing.recipe import Correction, Recipe
from core.importing.sheet import Place
from core.importing.warnings.awards import AwardCheck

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
