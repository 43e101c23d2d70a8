"""What an import has to tell its user."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from core.importing.sheet import Cell, Place, cell_text
from core.importing.syntax import Syntax, choices

Severity = Literal["error", "question", "warning", "note"]
_ORDER = get_args(Severity)
_MOST_OF_A_KIND = 200
UNUSED_COLUMNS = "unused columns"
UNREAD_FACTS = "facts that are not understood"
SOLD_AS_SUPPLY = "amounts sold that stand for the supply"
_DECISIVE = (
    *("format", "supply", "quote", "rates", "per", "unit", "reference", "tenor"),
    *("days", "maturity", "settlement", "coupon", "frequency", "yield_basis"),
    *("day_basis", "day_count", "first_period", "index_ratio", "amounts"),
)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Something to tell the user. Errors and questions stop an import; the rest do not."""

    severity: Severity
    message: str
    place: Place | None = None
    option: str | None = None
    """The field of the recipe that would settle the finding."""
    role: str | None = None
    """The role whose column would settle the finding."""
    suggestion: float | None = None
    """The value that the cell was probably meant to hold."""
    kind: str = ""
    """A name shared by all findings that differ only in their details."""

    @property
    def stops(self) -> bool:
        """Whether the finding must be settled before there is a book."""
        return self.severity in ("error", "question")

    def __str__(self) -> str:
        return finding_text(self, Syntax.PYTHON)


def finding_text(finding: Finding, syntax: Syntax) -> str:
    """Word a finding with its place, and with the choice that would settle it."""
    text = f"{finding.place}: {finding.message}" if finding.place else finding.message
    if not (finding.option or finding.role):
        return text
    give = "Give" if finding.stops else "To change this, give"
    return f"{text} {give} {choices(syntax, finding.option, finding.role)}."


def is_decisive(finding: Finding) -> bool:
    """Whether a finding stops the import, or doubts something on which the answer depends."""
    return finding.stops or finding.option in _DECISIVE or finding.role in _DECISIVE


def by_kind(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Group findings by severity and kind, in the order in which the groups first appear."""
    groups: dict[tuple[Severity, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        groups[finding.severity, finding.kind].append(finding)
    return list(groups.values())


def first_few(texts: Sequence[str], most: int = 5) -> str:
    """List the first texts for a message, with an ellipsis if there are more."""
    return ", ".join(texts[:most]) + (", …" if len(texts) > most else "")


def quoted(cells: Iterable[Cell]) -> str:
    """List the first few distinct cells for a message, each in quotation marks."""
    return first_few([f"'{text}'" for text in dict.fromkeys(map(cell_text, cells))], most=8)


class LeftOut(NamedTuple):
    """A row, or a whole sheet, that gave no bid."""

    place: Place
    reason: str


class Log:
    """Collects an import's findings, and the rows that it leaves out."""

    def __init__(self, *, is_heard: bool = False) -> None:
        self.is_heard = is_heard
        """Whether someone can answer at once. If not, a `doubt` is a warning and no question."""
        self.doubt: Severity = "question" if is_heard else "warning"
        self.left_out: list[LeftOut] = []
        self.stopped = False
        self._findings: dict[Finding, None] = {}
        self._counts: Counter[tuple[Severity, str]] = Counter()

    def add(
        self,
        severity: Severity,
        message: str,
        place: Place | None = None,
        *,
        option: str | None = None,
        role: str | None = None,
        suggestion: float | None = None,
        kind: str = "",
    ) -> None:
        finding = Finding(
            severity=severity,
            message=message,
            place=place,
            option=option,
            role=role,
            suggestion=suggestion,
            kind=kind or message,
        )
        self.stopped |= finding.stops
        if finding not in self._findings:
            self._counts[severity, finding.kind] += 1
            if self._counts[severity, finding.kind] <= _MOST_OF_A_KIND:
                self._findings[finding] = None

    def add_all(self, other: "Log") -> None:
        self.left_out += other.left_out
        self.stopped |= other.stopped
        self._findings |= other._findings
        self._counts += other._counts

    def has_named(self, place: Place) -> bool:
        """Whether there is already a finding about this place that is graver than a note."""
        return any(each.place == place and each.severity != "note" for each in self._findings)

    def leave_out(self, place: Place, reason: str) -> None:
        self.left_out.append(LeftOut(place, reason))

    def findings(self) -> tuple[Finding, ...]:
        """Return the findings, the gravest first, with a count of those too many to list."""
        unlisted = [
            Finding(
                severity=severity,
                message=f"{count - _MOST_OF_A_KIND:,} more are not listed: {kind}",
                kind=f"unlisted {kind}",
            )
            for (severity, kind), count in self._counts.items()
            if count > _MOST_OF_A_KIND
        ]
        every = [*self._findings, *unlisted]
        every.sort(key=lambda each: (_ORDER.index(each.severity), not is_decisive(each)))
        return tuple(every)
