"""The command line, made from the definitions that the window uses too."""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core import __version__
from core.cli._auction_report import add_report_options
from core.cli._simulating import add_options
from core.errors import InputError
from core.importing import Recipe, Source
from core.importing.recipe import RECIPE_SPECS, overlaid
from core.importing.syntax import flag, placeholder
from core.importing.words.headers import ROLES
from core.policies.policy import POLICY_SPECS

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


def make_parser(settings_help: str = "") -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stopout",
        usage=_USAGE,
        description="Estimate bidders' values in treasury auctions and compare auction formats.",
    )
    parser.add_argument("--version", action="version", version=f"stopout {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, prog="stopout")
    read, run, plan, ladder = (
        commands.add_parser(
            name,
            help=text,
            usage=f"stopout {name} FILE... [options]",
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        for name, text, epilog in (
            ("read", "print the bids as understood, as CSV", None),
            ("run", "estimate values and compare formats", settings_help),
            ("plan", "foretell the next auction at a size", None),
            ("ladder", "show what each cut-off would sell, and the allotments", None),
        )
    )
    simulate = commands.add_parser(
        "simulate",
        help="write simulated bids, with their true values",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_options(simulate)
    _add_refresh(commands)
    # It needs the window, so main.py runs it; this is for help and for refusing options.
    text = "Opens the window, imports, estimates, checks a known answer, saves and exports."
    commands.add_parser("self-test", help="check that this installation works", description=text)
    for command in (read, run, plan, ladder):
        command.add_argument("files", nargs="+", metavar="FILE", help="bid files, or one project")
        command.add_argument("--scenario", metavar="NAME", help="which of a project's scenarios")
        command.add_argument(
            "--code-names",
            action=argparse.BooleanOptionalAction,
            help="replace bidders' names by codes in all output",
        )
        command.add_argument(
            "--save-codes", metavar="FILE", help="write each bidder's code, as CSV"
        )
        group = _add_import_options(command)
        group.add_argument("--recipe", metavar="FILE", help="import choices saved earlier")
        group.add_argument("--save-recipe", metavar="FILE", help="save these import choices")
    _add_decisions(plan, ladder)
    run.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a setting; see below"
    )
    run.add_argument(
        "--policy",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="also forecast other terms, such as supply_factor=1.25; may be repeated, and several "
        f"joined by commas are one policy. The names are {', '.join(POLICY_SPECS)}",
    )
    run.add_argument(
        "--levers",
        action="store_true",
        help="also forecast one more bidder, one fewer, a limit on awards and a larger auction, as "
        "a memo or a report does",
    )
    run.add_argument(
        "--sensitivity",
        action="store_true",
        help="also run other methods, deviations, tie rules, pools and caps",
    )
    run.add_argument(
        "--equilibrium",
        action="store_true",
        help="also solve for each format's equilibrium, by default in the last auction",
    )
    run.add_argument(
        "--equilibrium-in",
        action="append",
        metavar="AUCTION",
        help="the same for this auction; may be repeated",
    )
    run.add_argument(
        "--no-forecast",
        action="store_true",
        help="leave out the forecast, and give only the papers' benchmarks",
    )
    run.add_argument(
        "--no-diagnostics",
        action="store_true",
        help="leave out the common-value model and the tests of the assumptions",
    )
    run.add_argument("--recompute", action="store_true", help="ignore a project's saved results")
    run.add_argument(
        "--details", action="store_true", help="print every table and test, and not just the answer"
    )
    run.add_argument("--json", action="store_true", help="print the results as JSON")
    run.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="PATH",
        help="write a .stopout, .xlsx, .html, .pdf, .tex or .json file, or a folder of CSV files; "
        "a .docx file, or a name that ends in memo.pdf, gets the memo",
    )
    run.add_argument(
        "--memo",
        action="append",
        default=[],
        metavar="FILE",
        help="write the two-page memo, as a .pdf or a .docx file",
    )
    add_report_options(run)
    return parser


def recipe_from(arguments: argparse.Namespace, covariates: Sequence[str] = ()) -> Recipe:
    """The saved recipe, if any, with the options laid over it, and the `covariates` to import."""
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
    """The fields of a recipe that the options give."""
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


def _add_decisions(plan: argparse.ArgumentParser, ladder: argparse.ArgumentParser) -> None:
    plan.add_argument("--security", metavar="NAME", help="a tenor or an issue; by default all")
    plan.add_argument("--amount", metavar="N", help="the size to announce; by default the latest")
    ladder.add_argument("--auction", metavar="NAME", help="by default the latest")
    text = "an amount to sell, in the file's units; may be repeated"
    ladder.add_argument("--amount", action="append", default=[], metavar="N", help=text)
    for command, page in ((plan, "a page for each tenor"), (ladder, "the decision sheet")):
        text = "a setting: size_response or peers"
        command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=text)
        command.add_argument("--json", action="store_true", help="print the tables as JSON")
        text = f"write {page} (.pdf or .docx), an .xlsx or .json file, or a folder of CSV files"
        command.add_argument("--out", action="append", default=[], metavar="PATH", help=text)


def _add_refresh(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    refresh = commands.add_parser(
        "refresh",
        help="bring a project up to date from a later copy of its bid file",
        usage="stopout refresh PROJECT [FILE]... [options]",
        epilog="The exit status is 0 if the project is now up to date, 2 after an error, and 3 if "
        "something would be lost. After 2 and 3 the project is as it was.",
        allow_abbrev=False,
    )
    refresh.add_argument("project", metavar="PROJECT", help="a .stopout file")
    refresh.add_argument(
        "files", nargs="*", metavar="FILE", help="by default, its files where they last were"
    )
    for name, text in (
        ("--dry-run", "only say what differs"),
        ("--force", "go on even if auctions or corrections would be lost"),
        ("--json", "say what differs as JSON"),
    ):
        refresh.add_argument(name, action="store_true", help=text)
    refresh.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="PATH",
        help="also write an export, as run does; a .stopout file is written in place of PROJECT",
    )
    add_report_options(refresh)
    _add_import_options(refresh)


def _add_import_options(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("import options")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=f"repeat a role to join columns; the roles are {', '.join(ROLES)}",
    )
    for name, text in _BY_VALUES.items():
        text += "; may be repeated"
        group.add_argument(
            flag(name), action="append", default=[], metavar="HEADER=VALUE", help=text
        )
    group.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="HEADER",
        help="give this column or labelled fact no role, and ask nothing about it; may be repeated",
    )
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
