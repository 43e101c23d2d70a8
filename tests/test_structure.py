"""Rules about the source that import-linter cannot hold."""

import ast

import pytest

from core.auction import FORMATS
from core.values.methods import METHODS
from tests.helpers import ROOT

PACKAGES = ("core", "gui", "installers", "resources")
SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_bytes())
    for path in (ROOT / "main.py", *(p for name in PACKAGES for p in (ROOT / name).rglob("*.py")))
}


def private_imports(path, tree):
    """An underscore keeps a module to its folder and those inside it, and a name to its module."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = [node.module] if isinstance(node, ast.ImportFrom) else []
            for parts in (".".join([*module, alias.name]).split(".") for alias in node.names):
                for place, part in enumerate(parts):
                    is_private = part.startswith("_") and not part.endswith("__")
                    if (
                        is_private
                        and parts[0] in PACKAGES
                        and path.parts[:place] != (*parts[:place],)
                    ):
                        yield ".".join(parts)


@pytest.mark.parametrize(
    ("code", "is_refused"),
    [
        ("from core.values._bounds import BOUNDS", True),
        ("from core.values import _bounds", True),
        ("import core.values._bounds", True),
        ("from core.study.run import _Run", True),
        ("from core.study._schedule import Pending", False),
        ("from core.values.methods import METHODS", False),
        ("from core import __version__", False),
    ],
)
def test_the_rule_on_underscores_tells_right_from_wrong(code, is_refused):
    path = (ROOT / "core/study/plan.py").relative_to(ROOT)
    assert any(private_imports(path, ast.parse(code))) == is_refused


def test_no_package_reaches_into_another():
    assert [(p, name) for p, tree in SOURCES.items() for name in private_imports(p, tree)] == []


@pytest.mark.parametrize(
    ("names", "owner"), [(FORMATS, "core/auction/formats"), (tuple(METHODS), "core/values")]
)
def test_only_its_owner_spells_the_name_of_a_format_or_a_method(names, owner):
    spelt = [
        (path, node.value)
        for path, tree in SOURCES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and node.value in names and not path.is_relative_to(owner)
    ]
    assert spelt == []
