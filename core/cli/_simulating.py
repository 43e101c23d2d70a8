"""The command that writes a simulated bid book."""

import argparse
import shlex
import textwrap
from pathlib import Path

from core.cli._telling import progress_monitor, tell
from core.errors import InputError
from core.importing.syntax import flag
from core.simulation import DESIGNS, simulate
from core.simulation.books import SIZES, settings_options
from core.storage.atomic import write_file
from core.storage.workbook import workbook_bytes


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("design", choices=list(DESIGNS), metavar="DESIGN", help="see below")
    command.add_argument("--out", required=True, metavar="FILE", help="the .xlsx file to write")
    command.add_argument("--replace", action="store_true", help="even if that file exists")
    for name, spec in SIZES.items():
        command.add_argument(flag(name), type=int, metavar="N", help=spec.explained)
    command.epilog = "designs:\n" + "\n".join(
        f"  {name}\n{textwrap.indent(textwrap.fill(design.description, 72), ' ' * 6)}"
        for name, design in DESIGNS.items()
    )


def write_simulation(arguments: argparse.Namespace) -> None:
    path = Path(arguments.out)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Simulated bids are written as a workbook, so {path} must end in .xlsx.")
    if path.exists() and not arguments.replace:
        raise InputError(f"{path} exists, and may hold real bids. Give --replace, or another name.")
    sizes = {
        name: spec.checked(flag(name), given)
        for name, spec in SIZES.items()
        if (given := getattr(arguments, name)) is not None
    }
    write_file(
        path, workbook_bytes(simulate(arguments.design, **sizes, monitor=progress_monitor()))
    )
    options = settings_options(DESIGNS[arguments.design].settings)
    tell(f"Wrote {path}. To estimate it: stopout run {shlex.quote(str(path))} {options}".rstrip())
