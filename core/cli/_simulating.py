"""The command that writes a simulated bid book."""

import argparse
import shlex
from pathlib import Path

from core.cli._telling import progress_monitor, tell
from core.errors import InputError
from core.importing.syntax import flag
from core.simulation import DESIGNS, simulate
from core.simulation.books import SIZES, settings_options
from core.storage.atomic import write_file
from core.storage.workbook import workbook_bytes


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
    tables = simulate(arguments.design, **sizes, monitor=progress_monitor())
    write_file(path, workbook_bytes(tables))
    options = settings_options(DESIGNS[arguments.design].settings)
    tell(f"Wrote {path}. To estimate it: stopout run {shlex.quote(str(path))} {options}".rstrip())
