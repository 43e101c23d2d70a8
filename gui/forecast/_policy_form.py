"""The levers of a policy, as an economist would say them."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from core.auction import Quoting
from core.errors import InputError
from core.policies.policy import POLICY_SPECS, Policy
from gui.parts.form import Choice
from gui.parts.labels import button, label, tooltip

_FIELD_WIDTH = 70
# Each field's caption and help.
_FIELDS = {
    "supply": ("Change the supply by", "In each auction. A negative number sells less."),
    "bidders": ("Add bidders", POLICY_SPECS["extra_bidders"].help),
    "reserve": ("Set a reserve", "The worst bid that is accepted."),
    "limit": ("Cap each award at", "The most that one bidder may win."),
    "steps": ("Limit a bid to", "The most prices that one bidder may name."),
}


class PolicyForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields = {name: QLineEdit() for name in _FIELDS}
        self.supply_unit, self.group, self.reserve_kind, self.security = (
            Choice(14) for _ in range(4)
        )
        self.add = button("Try It")
        self._groups: Sequence[str] = ()
        self._securities: Sequence[str] = ()
        self._is_in_rates = False
        after = [
            self.supply_unit,
            self.group,
            self.reserve_kind,
            label("% of the supply", wrap=False),
            label("steps", wrap=False),
        ]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (name, (caption, explained)) in enumerate(_FIELDS.items()):
            field, row, column = self.fields[name], place % 3, 4 * (place // 3)
            field.setFixedWidth(_FIELD_WIDTH)
            field.setAccessibleName(caption)
            field.setToolTip(tooltip(explained))
            field.returnPressed.connect(self.submitted)
            for offset, widget in enumerate((label(caption, wrap=False), field, after[place])):
                grid.addWidget(widget, row, column + offset)
        grid.setColumnMinimumWidth(3, 18)
        grid.addWidget(self.security, 2, 4, 1, 2)
        grid.addWidget(self.add, 2, 6)
        grid.setColumnStretch(7, 1)
        names = "The supply's unit", "The new bidders' group", "The kind of reserve", "The security"
        for choice, text in zip((*after[:3], self.security), names, strict=True):
            choice.setAccessibleName(text)
        self.add.clicked.connect(self.submitted)

    def offer(self, quoting: Quoting, securities: Sequence[str], groups: Sequence[str]) -> None:
        self._is_in_rates = quoting.quote != "price"
        self._securities = securities if len(securities) > 1 else ()
        self._groups = groups if len(groups) > 1 else ()
        amount = {1e3: "thousand", 1e6: "million", 1e9: "billion"}.get(quoting.unit or 1, "")
        amount = f"{quoting.currency} {amount}".strip() if quoting.currency else "units"
        spread = "bp" if self._is_in_rates else "in price"
        for choice, items in (
            (self.supply_unit, ["percent", f"{amount} an auction"]),
            (self.group, ["like today's", *(f"like: {name}" for name in self._groups)]),
            (self.reserve_kind, [f"{spread} worse than the reference", f"as a {quoting.quote}"]),
            (self.security, ["For all securities", *(f"For {name}" for name in self._securities)]),
        ):
            choice.offer(items)
            choice.setMinimumContentsLength(min(max(map(len, items)), 26))
        self.security.setVisible(bool(self._securities))

    def policy(self) -> Policy:
        """The policy that has been filled in. An `InputError` names a field by its caption."""
        supply, bidders, reserve, limit, steps = map(self._number, _FIELDS)
        values: dict[str, Any] = {}
        if supply is not None and self.supply_unit.currentIndex() == 0:
            self._require("supply", -90 <= supply <= 900, "between −90 and +900 percent")
            values["supply_factor"] = round(1 + supply / 100, 12)
        elif supply is not None:
            values["extra_supply"] = supply
        if bidders:
            self._require(
                "bidders", bidders % 1 == 0 and abs(bidders) <= 1000, "a whole number up to 1000"
            )
            values["extra_bidders"] = int(bidders)
            values["group"] = [None, *self._groups][self.group.currentIndex()]
        if reserve is not None and self.reserve_kind.currentIndex() == 0:
            values["reserve_spread"] = round(reserve / 100, 12) if self._is_in_rates else reserve
        elif reserve is not None:
            values["reserve"] = reserve
        if limit is not None:
            self._require("limit", 0.1 <= limit <= 100, "between 0.1 and 100 percent")
            values["award_limit"] = round(limit / 100, 12)
        if steps is not None:
            self._require(
                "steps", steps % 1 == 0 and 1 <= steps <= 1000, "a whole number from 1 to 1000"
            )
            values["max_steps"] = int(steps)
        if not values:
            raise InputError("Fill in at least one of the terms above.")
        return Policy(**values, security=[None, *self._securities][self.security.currentIndex()])

    def clear(self) -> None:
        for field in self.fields.values():
            field.clear()

    def _number(self, name: str) -> float | None:
        text = self.fields[name].text().replace("−", "-").strip().removesuffix("%").strip()
        if not text:
            return None
        # A point is always a decimal mark; otherwise this computer's marks hold.
        number, is_read = (
            QLocale.c() if "." in text and "," not in text else QLocale.system()
        ).toDouble(text)
        self._require(name, is_read and abs(number) < 1e300, "a number")
        return number

    def _require(self, name: str, holds: bool, expected: str) -> None:
        if not holds:
            self.fields[name].setFocus()
            raise InputError(
                f"“{_FIELDS[name][0]}” must be {expected}, not '{self.fields[name].text()}'."
            )
