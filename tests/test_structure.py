"""Rules about the source that import-linter cannot hold."""

import ast
import importlib
import re
from collections import Counter, defaultdict, namedtuple
from pathlib import Path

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
        ("from core.study.run import _StudyRun", True),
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


def package_of(path):
    return path.parts[:2] if path.parts[0] in ("core", "gui") else path.parts[:1]


def foreign_fields(sources):
    """Fields and methods with an underscore that are used outside the package that has them."""
    owners, uses = defaultdict(set), []
    for path, tree in sources.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                for member in node.body:
                    name = getattr(getattr(member, "target", None), "id", None)
                    owners[name or getattr(member, "name", None)].add(package_of(path))
            elif isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
                if hasattr(namedtuple("Any", ""), node.attr):
                    continue
                if ast.unparse(node.value) not in ("self", "super()"):
                    uses.append((path, node.attr))
                elif isinstance(node.ctx, ast.Store):
                    owners[node.attr].add(package_of(path))
    # What no class of ours has is a library's.
    return [
        (path, name) for path, name in uses if owners[name] and package_of(path) not in owners[name]
    ]


def test_a_field_with_an_underscore_stays_in_its_package():
    sources = {
        Path("core/a/x.py"): ast.parse("class A:\n    _own: int"),
        Path("core/a/y.py"): ast.parse("a._own"),
        Path("core/b/z.py"): ast.parse("a._own, a._asdict"),
    }
    assert foreign_fields(sources) == [(Path("core/b/z.py"), "_own")]
    assert foreign_fields(SOURCES) == []


def test_numba_is_imported_whole_before_any_part_which_would_race_with_another_thread():
    firsts = {}
    for path in (ROOT / "core").rglob("*.py"):
        if found := re.search(r"^ *(?:from|import) (numba\S*)", path.read_text("utf-8"), re.M):
            firsts[path.name] = found[1]
    assert set(firsts.values()) == {"numba"}, firsts


def test_scipy_is_imported_only_on_demand_where_threads_take_turns():
    direct = re.compile(r"(?<!if TYPE_CHECKING:)\n *(?:from|import) scipy")
    paths = (ROOT / "core").rglob("*.py")
    assert [path.name for path in paths if direct.search(path.read_text("utf-8"))] == []


def test_a_class_name_means_one_thing_in_core():
    names = Counter(
        node.name.lstrip("_")
        for path, tree in SOURCES.items()
        for node in tree.body
        if isinstance(node, ast.ClassDef) and path.parts[0] == "core"
    )
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("name", sorted(each.stem for each in ROOT.glob("tests/benchmarks/*.py")))
def test_a_benchmark_that_the_manual_cites_can_still_be_loaded(name):
    assert importlib.import_module(f"tests.benchmarks.{name}").__doc__
