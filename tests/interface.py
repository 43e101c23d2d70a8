"""Describes the public interface. `python -m tests.interface` records it, at each release.

It uses only what is public, so that it runs on any release.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
from pathlib import Path

from core.errors import InputError
from core.importing import Recipe
from core.project import Project
from core.storage import export_project
from core.study import Settings, run_study, with_diagnostics
from main import main
from tests.common_values import simulate
from tests.helpers import DATA, ROOT, read, refusal
from tests.projects import reading_of, whole_project

RELEASED = DATA / "released.json"
_PACKAGES = "auction errors importing progress project simulation storage study"


def names():
    """By module and name, a function's arguments, or a class's and those of its members."""
    modules = [f"core.{name}" for name in _PACKAGES.split()]
    modules += ["core.project.refreshing", "stopout"] if (ROOT / "core/stopout").exists() else []
    found = {}
    for module in map(importlib.import_module, modules):
        own = (n for n, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__)
        for name in getattr(module, "__all__", None) or own:
            found |= dict(_described(f"{module.__name__}.{name}", getattr(module, name)))
    return found


def _described(name, value):
    yield name, _arguments(value)
    if inspect.isclass(value):
        declared = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        inherited = {*dir(Exception), *dir(tuple)}
        for member in sorted({*dir(value), *(each.name for each in declared)} - inherited):
            if not member.startswith("_"):
                yield f"{name}.{member}", _arguments(getattr(value, member, None))


def _arguments(value):
    """As Python writes them: `*` comes before those that must be named, and `=` marks a default."""
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    if is_error or not callable(value) or not (inspect.isclass(value) or inspect.isroutine(value)):
        return ""
    words = []
    for each in inspect.signature(value).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(each.name if each.default is each.empty else f"{each.name}=")
    return " ".join(words)


def flags():
    """By command."""
    found = {}
    for command in ("", "read", "run", "refresh", "simulate", "self-test"):
        with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.suppress(SystemExit):
            main([*command.split(), "--help"])
        options = re.findall(r"^  (-.*?)(?:  |$)", said.getvalue(), re.MULTILINE)
        found[command] = sorted(set(re.findall(r"--[a-z-]+", " ".join(options))))
    return found


def choices():
    """The values that each setting and import choice takes, and the roles of columns."""
    found = {
        f"{kind.__name__}.{each.name}": list(spec.choices)
        for kind in (Settings, Recipe)
        for each in dataclasses.fields(kind)
        if (spec := each.metadata.get("spec")) and spec.choices
    }
    said = refusal("bidder,price,quantity\nA,1,1\n", columns={"?": "price"})
    return found | {"roles": re.findall(r"\w+", said.partition("roles are")[2])}


def columns(folder):
    """By table of the JSON results, from studies that between them fill every one."""
    quick = {"bootstrap": 0, "ex_ante_draws": 5}
    topups = read(ROOT / "resources/samples/simulated-top-ups.xlsx").book
    topups = dataclasses.replace(topups, auctions=topups.auctions[:12])
    studies = [
        with_diagnostics(run_study(topups, Settings(securities="together", **quick))),
        with_diagnostics(run_study(simulate(0, auctions=40, bidders=4).book, Settings(**quick))),
        run_study(reading_of().book, Settings(method="revealed", **quick)),
    ]
    projects = [whole_project().switched(each.name) for each in whole_project().scenarios]
    projects += [Project(readings=()).revised(study=study) for study in studies]
    found = {}
    for project in projects:
        export_project(project, path := Path(folder) / "results.json")
        for name, value in json.loads(path.read_bytes()).items():
            rows = value if isinstance(value, list) else [value]
            own = (key for row in rows[:1] if isinstance(row, dict) for key in row)
            if value == []:
                with contextlib.suppress(KeyError, InputError):
                    own = project.scenario.study.table(name).columns
            found[name] = list(dict.fromkeys([*found.get(name, ()), *own]))
    return found


if __name__ == "__main__":
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        parts = {
            "names": names(),
            "flags": flags(),
            "choices": choices(),
            "columns": columns(folder),
        }
    lines = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in own.items())
        + "\n }"
        for part, own in parts.items()
    )
    RELEASED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
