"""What the forecast must assume where the bids do not say, and the values that it tries.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np

from core.settings.base import BaseSettings

FewSteps = Literal["cost", "short", "habit"]
_V = TypeVar("_V")


class ValueShape(NamedTuple):
    """What is assumed of the law of values (12), and of how sharply bids are chosen."""

    tail: float = 0.0
    """Above zero, high values lie further out than a normal law has them; below, nearer."""
    is_curved: bool = True
    softness: float = 1e-4
    """A bid that loses this much, in deviations of price on each unit, is e times rarer (13)."""


class ModelReading(NamedTuple):
    """One value for each assumption: an account of what lies behind the bids."""

    view: float = 0.0
    common_value: float = 0.0
    supply_fear: float = 0.0
    few_steps: FewSteps = "cost"
    shape: ValueShape = ValueShape()

    @property
    def label(self) -> str:
        """The reading in an economist's plain words."""
        said = self if self.view else self._replace(common_value=0.0)
        return "; ".join(filter(None, (each.phrase(each.of(said)) for each in ASSUMPTIONS)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Assumption(Generic[_V]):
    """One thing that the bids do not settle, with the values to try and the words for the user."""

    name: str
    """The name of the assumption's field in a `ModelReading`."""
    title: str
    meaning: str
    values: tuple[_V, ...]
    """The values that are tried unless a setting says otherwise. The first assumes least."""
    phrase: Callable[[_V], str]
    """The words for a value in a reading's label."""
    caution: str
    """The warning that is given where this assumption decides which format is better."""
    setting: str | None = None
    limited: Callable[[tuple[_V, ...], Any], tuple[_V, ...]] = lambda values, _: values
    """The values that are left once the setting is not automatic."""
    question: str = ""
    answers: Mapping[Any, str] = field(default_factory=dict)
    """By the setting's value, what a user who knows the market may say to the `question`."""
    excluded: Callable[[Any], str] = str
    """What a value of the setting rules out."""

    def of(self, reading: ModelReading) -> _V:
        value: _V = getattr(reading, self.name)
        return value

    def allowed(self, settings: BaseSettings) -> tuple[_V, ...]:
        stated = getattr(settings, self.setting) if self.setting else None
        return self.values if stated is None else self.limited(self.values, stated)

    def varied(self, reading: ModelReading, settings: BaseSettings) -> list[ModelReading]:
        """The reading with each of the values that the settings allow."""
        return [self.put(reading, value) for value in self.allowed(settings)]

    def put(self, reading: ModelReading, value: _V) -> ModelReading:
        change: dict[str, Any] = {self.name: value}
        return reading._replace(**change)


VIEW: Assumption[float] = Assumption(
    name="view",
    title="What bidders know",
    meaning="Bids in one auction differ partly by taste, and partly because each bidder has its "
    "own view of where the market stands. With no difference of view, bidders know the level.",
    values=(0.0, 0.2, 0.55, 0.85, 1.0),
    phrase=lambda view: (
        f"Views of the level explain {view:.0%} of how bids differ"
        if view
        else "Bidders know the price level"
    ),
    caution="Which format is better depends on how well bidders know where an auction will clear, "
    "and these bids do not settle that. The less they know, the better a uniform price does.",
    setting="knows_level",
    limited=lambda values, knows: values[:1] if knows == "yes" else values[1:],
    question="Bidders know where it will clear",
    answers={"yes": "Yes", "no": "No"},
    excluded=lambda knows: (
        "that bidders are unsure where an auction will clear, and with that any winner's curse"
        if knows == "yes"
        else "that bidders know where an auction will clear"
    ),
)
USUAL_VIEW = 0.85
"""The view at which the other assumptions are varied, where the bids leave room for views."""

COMMON_VALUE: Assumption[float] = Assumption(
    name="common_value",
    title="The winner's curse",
    meaning="A share of the market's level may be a value common to all, as for dealers who "
    "resell. A bidder then wins most when it has guessed too high, and bids with that in mind.",
    values=(0.0, 0.5, 1.0),
    phrase=lambda share: f"{share:.0%} of the level is a common value" if share else "",
    caution="Which format is better depends on how wary bidders are of overpaying for what they "
    "will resell, and these bids do not settle that. Such wariness tends to favour pay-as-bid.",
    setting="common_value",
    limited=lambda _, share: (share,),
    question="Winner's curse, as when all resell",
    answers={0.0: "None", 0.5: "Half", 1.0: "Full"},
    excluded=lambda share: (
        f"a winner's curse of any strength but {share:.0%}" if share else "any winner's curse"
    ),
)

SUPPLY_FEAR: Assumption[float] = Assumption(
    name="supply_fear",
    title="Fear of the supply",
    meaning="Bidders may fear swings in the supply left to them that never come. Enough fear "
    "explains nearly any bids, so it is tried only where the other assumptions miss them.",
    values=(0.0, 0.2, 0.4, 0.6),
    phrase=lambda share: f"bidders fear {share:.0%} more or less supply" if share else "",
    caution="Which format is better depends on whether bidders fear swings in the supply that the "
    "book does not show. Such fear favours a uniform price.",
    setting="supply_fear",
    limited=lambda values, most: (*(each for each in values if each < most), most),
    question="Fear of swings in the supply",
    answers={0.0: "None"},
    excluded=lambda most: (
        "that bidders fear swings in the supply" + f" of over {most:.0%}" * bool(most)
    ),
)

_STEP_PHRASES = {
    "cost": "",
    "short": "units that are not worth a step are left out",
    "habit": "few steps are habit",
}
FEW_STEPS: Assumption[FewSteps] = Assumption(
    name="few_steps",
    title="Why bids have few steps",
    meaning="Each step may cost a bidder some effort, which would shape its bids under any "
    "format; or few steps may be mere habit.",
    values=("cost", "short", "habit"),
    phrase=_STEP_PHRASES.__getitem__,
    caution="Which format is better depends on whether bidders use few steps from habit or to "
    "save effort, and these bids do not settle that.",
    setting="few_steps",
    limited=lambda values, why: values[-1:] if why == "habit" else values[:-1],
    question="Why bids have few steps",
    answers={"effort": "Effort", "habit": "Habit"},
    excluded=lambda why: (
        f"that bidders use few steps {'to save effort' if why == 'habit' else 'from habit'}"
    ),
)

_SHAPE_PHRASES = {
    ValueShape(): "",
    ValueShape(tail=0.15): "the keenest bidders' values lie far above the rest",
    ValueShape(
        tail=-0.07, is_curved=False
    ): "values are more alike, and change evenly with quantity",
    ValueShape(softness=2e-3): "bids often miss the best one",
}
SHAPE: Assumption[ValueShape] = Assumption(
    name="shape",
    title="Values that bids do not show",
    meaning="Bids say little about values far above the stop-out, so the shape of their law is "
    "assumed there.",
    values=tuple(_SHAPE_PHRASES),
    phrase=_SHAPE_PHRASES.__getitem__,
    caution="Which format is better depends on what the keenest bidders would have paid, of which "
    "their bids say little.",
)

ASSUMPTIONS: tuple[Assumption[Any], ...] = VIEW, COMMON_VALUE, SUPPLY_FEAR, FEW_STEPS, SHAPE


def share_of_views(view: float, taste_in_bids: float) -> float:
    """(17): the chance that this is the nearest of the views that are tried.

    Views may explain any share of how *values* differ, each as likely as another. Bids follow
    views in full, and taste by `taste_in_bids`.
    """
    edges = np.array([0, *np.add(VIEW.values[1:], VIEW.values[:-1]) / 2, 1])
    in_values = edges / (edges + (1 - edges) / taste_in_bids**2)
    return float(np.diff(in_values)[VIEW.values.index(view)])
