"""Advice in a warning names its setting in brackets, as "(pool=auto)", for scripts to follow."""

import re
from typing import NamedTuple

_SETTING = re.compile(r" \((\w+)=([\w.-]+)\)")


class Advised(NamedTuple):
    """A warning's text without its settings, and those as (name, value), the best advice first."""

    text: str
    settings: list[tuple[str, str]]


def advised(message: str) -> Advised:
    return Advised(_SETTING.sub("", message), _SETTING.findall(message))
