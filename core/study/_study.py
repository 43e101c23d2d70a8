"""A study: its results, the settings that gave them, and the ways into them from a notebook."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from core import __version__
from core.counterfactual.subtotal import Subtotal
from core.errors import InputError
from core.results.study import StudyResults
from core.results.tables import TABLES
from core.study.settings import Settings
from core.text.words import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(StudyResults):
    """What `run_study` found. `table` gives any of its results as a DataFrame.

    Like a dictionary, it goes through its auctions' names, and gives each one's `AuctionResult`.
    `summary` is for all estimated auctions together, and `warnings` say what to beware of.
    """

    settings: Settings
    """Automatic choices are filled in here, where they are the same for every auction."""
    _asked: Settings
    version: str = __version__
    """This is the version of Stopout that computed the study."""
    _subtotals: tuple[tuple[str, Subtotal], ...] = ()
    """Each cohort's subtotal is kept with its key, so that a study of later bids can reuse it."""

    def __repr__(self) -> str:
        estimated = sum(result.values is not None for result in self.results)
        warnings = counted(len(self.warnings), "warning")
        return f"<Study: {counted(len(self), 'auction')}, {estimated:,} estimated, {warnings}>"

    @property
    def table_names(self) -> tuple[str, ...]:
        """The names of the result tables, any of which can be given to `table`."""
        return tuple(TABLES)

    def table(self, name: str) -> "pd.DataFrame":
        """Gives a result table as a DataFrame, with its columns even if it has no rows."""
        if name not in TABLES:
            raise InputError(f"There is no table called '{name}'. They are {', '.join(TABLES)}.")
        return TABLES[name].frame(self)

    def plot_bidder(
        self, auction: str, bidder: str, *, ax: "Axes | None" = None, as_yield: bool | None = None
    ) -> "Axes":
        """Draw a bid and its value band with Matplotlib, on `ax` or on a new figure.

        By default the axis is in yields if the bids are.
        """
        # Imported on demand: Matplotlib would slow every start.
        from core.drawing.notebook import plot_bidder

        if auction not in self:
            raise InputError(f"There is no auction called '{auction}'.")
        return plot_bidder(self[auction], bidder, ax, as_yield)
