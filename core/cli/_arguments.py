"""The command line, made from the definitions that the window uses too."""

import argparse
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from core import __version__
from core.errors import InputError
from core.importing import Recipe, Source
from core.importing.recipe import RECIPE_SPECS, overlaid
from core.importing.syntax import flag, placeholder
from core.importing.words.headers import ROLES
from core.policies.policy import POLICY_SPECS
from core.simulation import DESIGNS
from core.simulation.books import SIZES
from core.study import Settings
from core.study.settings import SPECS

_USAGE = """stopout [FILE]...          open the window
       stopout read FILE...       print the bids as understood
       stopout run FILE...        estimate values and compare auction formats
       stopout plan FILE...       foretell the next auction at a size
       stopout ladder FILE...     show what each cut-off would sell
       stopout refresh PROJECT    bring a project up to date from its bid file
       stopout simulate DESIGN    write simulated bids, with their true values
       stopout self-test          check that this installation works
       stopout --version"""
_BY_VALUES = {
    "keep": "read only the rows with this value in this column",
    "drop": "leave out the rows with this value in this column",
    "negative": "the price is below zero in the rows with this value in this column",
}
_Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stopout",
        usage=_USAGE,
        description="Estimate bidders' values in treasury auctions and compare auction formats.",
    )
    parser.add_argument("--version", action="version", version=f"stopout {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, prog="stopout")
    _add_bids_command(commands, "read", "print the bids as understood, as CSV")
    _add_run(commands)
    _add_decisions(commands)
    _add_simulate(commands)
    _add_refresh(commands)
    # main.py runs the self-test, which needs the window. This gives its help and refuses options.
    text = "Opens the window, imports, estimates, checks a known answer, saves and exports."
    commands.add_parser("self-test", help="check that this installation works", description=text)
    return parser


def recipe_from(arguments: argparse.Namespace, covariates: Sequence[str] = ()) -> Recipe:
    """Lays the options over the saved recipe, if any, and adds the `covariates` to import."""
    recipe = Recipe()
    if arguments.recipe:
        saved = Source.from_path(arguments.recipe)
        try:
            recipe = Recipe.from_json(saved.data)
        except InputError as error:
            raise InputError(f"{saved.name}: {error}") from None
    recipe = overlaid(recipe, choices_from(arguments))
    if covariates:
        recipe = replace(recipe, columns={"covariate": list(covariates), **recipe.columns})
    return recipe


def choices_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Gives the fields of a recipe that the options set."""
    columns: dict[str, list[str]] = defaultdict(list)
    for assignment in arguments.column:
        role, equals, header = assignment.partition("=")
        if not equals:
            raise InputError(f"--column is written ROLE=HEADER, not '{assignment}'.")
        columns[role.strip().lower()] += [header] if header.strip() else []
    given: dict[str, Any] = {
        name: value if isinstance(value, bool) else spec.parse(flag(name), value)
        for name, spec in RECIPE_SPECS.items()
        if (value := getattr(arguments, name)) is not None
    }
    named = {"sheets": arguments.sheet, "columns": dict(columns), "ignore": arguments.ignore}
    named |= {name: _by_header(arguments, name) for name in _BY_VALUES}
    return given | {name: own for name, own in named.items() if own}


def _by_header(arguments: argparse.Namespace, name: str) -> dict[str, list[str]]:
    chosen: dict[str, list[str]] = defaultdict(list)
    for assignment in getattr(arguments, name):
        header, equals, value = assignment.partition("=")
        if not (equals and header.strip()):
            raise InputError(f"{flag(name)} is written HEADER=VALUE, not '{assignment}'.")
        chosen[header.strip()].append(value)
    return dict(chosen)


def given_import_option(arguments: argparse.Namespace) -> str | None:
    names = ("column", "sheet", "recipe", "ignore", *_BY_VALUES, *RECIPE_SPECS)
    return next((flag(name) for name in names if getattr(arguments, name) not in (None, [])), None)


def _add_bids_command(commands: _Commands, name: str, text: str) -> argparse.ArgumentParser:
    """Adds a command that takes bid files or a project, with the options that all such share."""
    command = commands.add_parser(
        name,
        help=text,
        usage=f"stopout {name} FILE... [options]",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.add_argument("files", nargs="+", metavar="FILE", help="bid files, or one project")
    command.add_argument("--scenario", metavar="NAME", help="which of a project's scenarios")
    text = "replace bidders' names by codes in all output"
    command.add_argument("--code-names", action=argparse.BooleanOptionalAction, help=text)
    command.add_argument("--save-codes", metavar="FILE", help="write each bidder's code, as CSV")
    group = _add_import_options(command)
    group.add_argument("--recipe", metavar="FILE", help="import choices saved earlier")
    group.add_argument("--save-recipe", metavar="FILE", help="save these import choices")
    return command


def _add_run(commands: _Commands) -> None:
    run = _add_bids_command(commands, "run", "estimate values and compare formats")
    run.epilog = _settings_help()
    _add_repeated(run, "--set", "KEY=VALUE", "a setting; see below")
    text = (
        "also forecast other terms, such as supply_factor=1.25; may be repeated, and several "
        f"joined by commas are one policy. The names are {', '.join(POLICY_SPECS)}"
    )
    _add_repeated(run, "--policy", "NAME=VALUE", text)
    text = (
        "also forecast one more bidder, one fewer, a limit on awards and a larger auction, as "
        "a memo or a report does"
    )
    _add_switch(run, "--levers", text)
    text = "also run other methods, deviations, tie rules, pools and caps"
    _add_switch(run, "--sensitivity", text)
    text = "also solve for each format's equilibrium, by default in the last auction"
    _add_switch(run, "--equilibrium", text)
    text = "the same for this auction; may be repeated"
    run.add_argument("--equilibrium-in", action="append", metavar="AUCTION", help=text)
    text = "leave out the forecast, and give only the papers' benchmarks"
    _add_switch(run, "--no-forecast", text)
    text = "leave out the common-value model and the tests of the assumptions"
    _add_switch(run, "--no-diagnostics", text)
    _add_switch(run, "--recompute", "ignore a project's saved results")
    _add_switch(run, "--details", "print every table and test, and not just the answer")
    _add_switch(run, "--json", "print the results as JSON")
    text = (
        "write a .stopout, .xlsx, .html, .pdf, .tex or .json file, or a folder of CSV files; "
        "a .docx file, or a name that ends in memo.pdf, gets the memo"
    )
    _add_repeated(run, "--out", "PATH", text)
    _add_repeated(run, "--memo", "FILE", "write the two-page memo, as a .pdf or a .docx file")
    _add_report_options(run)


def _settings_help() -> str:
    lines = ["settings, with their defaults:"]
    for name, spec in SPECS.items():
        default = getattr(Settings, name)
        choices = f" ({'|'.join(spec.choices)})" if spec.choices else ""
        lines.append(f"  {name}={'auto' if default is None else default}{choices}")
        lines.append(_indented(spec.explained))
    return "\n".join(lines)


def _add_decisions(commands: _Commands) -> None:
    plan = _add_bids_command(commands, "plan", "foretell the next auction at a size")
    plan.add_argument("--security", metavar="NAME", help="a tenor or an issue; by default all")
    plan.add_argument("--amount", metavar="N", help="the size to announce; by default the latest")
    text = "show what each cut-off would sell, and the allotments"
    ladder = _add_bids_command(commands, "ladder", text)
    ladder.add_argument("--auction", metavar="NAME", help="by default the latest")
    text = "an amount to sell, in the file's units; may be repeated"
    _add_repeated(ladder, "--amount", "N", text)
    for command, page in ((plan, "a page for each tenor"), (ladder, "the decision sheet")):
        _add_repeated(command, "--set", "KEY=VALUE", "a setting: size_response or peers")
        _add_switch(command, "--json", "print the tables as JSON")
        text = f"write {page} (.pdf or .docx), an .xlsx or .json file, or a folder of CSV files"
        _add_repeated(command, "--out", "PATH", text)


def _add_simulate(commands: _Commands) -> None:
    simulate = commands.add_parser(
        "simulate",
        help="write simulated bids, with their true values",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    simulate.add_argument("design", choices=list(DESIGNS), metavar="DESIGN", help="see below")
    simulate.add_argument("--out", required=True, metavar="FILE", help="the .xlsx file to write")
    _add_switch(simulate, "--replace", "even if that file exists")
    for name, spec in SIZES.items():
        simulate.add_argument(flag(name), type=int, metavar="N", help=spec.explained)
    designs = (f"  {name}\n{_indented(design.description)}" for name, design in DESIGNS.items())
    simulate.epilog = "\n".join(["designs:", *designs])


def _add_refresh(commands: _Commands) -> None:
    refresh = commands.add_parser(
        "refresh",
        help="bring a project up to date from a later copy of its bid file",
        usage="stopout refresh PROJECT [FILE]... [options]",
        epilog="The exit status is 0 if the project is now up to date, 2 after an error, and 3 if "
        "something would be lost. After 2 and 3 the project is as it was.",
        allow_abbrev=False,
    )
    refresh.add_argument("project", metavar="PROJECT", help="a .stopout file")
    text = "by default, its files where they last were"
    refresh.add_argument("files", nargs="*", metavar="FILE", help=text)
    _add_switch(refresh, "--dry-run", "only say what differs")
    _add_switch(refresh, "--force", "go on even if auctions or corrections would be lost")
    _add_switch(refresh, "--json", "say what differs as JSON")
    text = "also write an export, as run does; a .stopout file is written in place of PROJECT"
    _add_repeated(refresh, "--out", "PATH", text)
    _add_report_options(refresh)
    _add_import_options(refresh)


def _add_report_options(command: argparse.ArgumentParser) -> None:
    text = "write a day's auctions against their peers, as a .pdf or .docx file"
    _add_repeated(command, "--auction-report", "FILE", text)
    text = "the auction of that report, or its day as 2026-12-03; by default the latest day"
    command.add_argument("--auction", metavar="NAME", help=text)
    text = "write each dealer's one-page statement, as PDF"
    command.add_argument("--statements", metavar="FOLDER", help=text)
    text = "their period, such as '2026 Q3'; by default the latest"
    command.add_argument("--statements-for", metavar="PERIOD", help=text)


def _add_import_options(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("import options")
    text = f"repeat a role to join columns; the roles are {', '.join(ROLES)}"
    _add_repeated(group, "--column", "ROLE=HEADER", text)
    for name, text in _BY_VALUES.items():
        _add_repeated(group, flag(name), "HEADER=VALUE", f"{text}; may be repeated")
    text = "give this column or labelled fact no role, and ask nothing about it; may be repeated"
    _add_repeated(group, "--ignore", "HEADER", text)
    group.add_argument("--sheet", action="append", metavar="NAME", help="read only this sheet")
    for name, spec in RECIPE_SPECS.items():
        text = f"{spec.label}. {spec.explained}" if not spec.choices else spec.help
        details: dict[str, Any] = {"metavar": "|".join(map(str, spec.choices))}
        if spec.kind is bool:
            details = {"action": argparse.BooleanOptionalAction}
        elif not spec.choices:
            details = {"metavar": placeholder(name)}
        group.add_argument(flag(name), default=None, help=text.replace("%", "%%"), **details)
    return group


def _add_switch(command: argparse.ArgumentParser, name: str, text: str) -> None:
    command.add_argument(name, action="store_true", help=text)


def _add_repeated(to: "argparse._ActionsContainer", name: str, metavar: str, text: str) -> None:
    to.add_argument(name, action="append", default=[], metavar=metavar, help=text)


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 72), " " * 6)
