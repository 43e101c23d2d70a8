"""`stopout refresh`: a project brought up to date, by a job that nobody watches."""

import argparse
import json
import os
from collections.abc import Iterator
from pathlib import Path

from core.cli._arguments import choices_from
from core.cli._auction_report import check_report, write_report
from core.cli._projects import write_outputs
from core.cli._telling import progress_monitor, tell
from core.cli._terminal import printable
from core.display.refreshing import refresh_headline, refresh_warnings, refresh_work, shown_changes
from core.errors import InputError
from core.importing.syntax import Syntax
from core.project.refreshing import Refresh, apply_refresh, plan_refresh
from core.project.refreshing.plan import project_after
from core.storage.export import export_kind
from core.storage.project_file import SUFFIX, is_project, open_with_checksum, refuse_source

_HELD_BACK = 3
_MOST_LISTED = 50


def refresh_project(arguments: argparse.Namespace) -> int:
    path = Path(arguments.project)
    if not is_project(path):
        raise InputError(f"{path} is not a project. Give the .stopout file first, then the bids.")
    outputs = list(arguments.out)
    has_papers = arguments.auction_report or arguments.statements
    has_exports = set(map(export_kind, outputs)) - {SUFFIX} or has_papers
    project, checksum = open_with_checksum(path, progress_monitor())
    if has_exports and project.scenario.study is None:
        raise InputError(
            f"The scenario {project.scenario.name} has no results to export. Make them once with "
            f"stopout run {path} --out {path}."
        )
    refresh = plan_refresh(
        project,
        arguments.files or None,
        choices=choices_from(arguments),
        folder=path.parent,
        monitor=progress_monitor(),
    )
    for each in outputs:
        refuse_source(Path(each), project_after(refresh).readings)
    check_report(arguments, project_after(refresh))
    for text in refresh_warnings(refresh, Syntax.COMMAND):
        tell(f"warning: {text}")
    print(_as_json(refresh) if arguments.json else printable("\n".join(_lines(refresh))))
    if refresh.losses and not arguments.force:
        tell("Nothing was changed. If this is as it should be, add --force.")
        return _HELD_BACK
    if arguments.dry_run:
        tell("Nothing was changed, as this is a dry run.")
        return 0
    if not any(map(is_project, outputs)) and project_after(refresh) is not project:
        outputs.append(os.fspath(path))
    refreshed = apply_refresh(refresh, monitor=progress_monitor())
    # The project comes last, so that after any failure the next run does it all again.
    write_report(arguments, refreshed)
    write_outputs(refreshed, sorted(outputs, key=is_project), path, checksum)
    return 0


def _lines(refresh: Refresh) -> Iterator[str]:
    yield refresh_headline(refresh)
    details = [f"new: {name}" for name in refresh.new]
    for auction, bidder, what, before, after in shown_changes(refresh):
        subject = ", ".join(filter(None, [auction, bidder]))
        details.append(f"changed: {subject}: {what}: {before or 'none'} → {after or 'none'}")
    details += [f"missing: {name}" for name in refresh.missing]
    yield from details[:_MOST_LISTED]
    if len(details) > _MOST_LISTED:
        yield f"… and {len(details) - _MOST_LISTED:,} more, which --json lists."
    yield from filter(None, [refresh_work(refresh)])


def _as_json(refresh: Refresh) -> str:
    reuse = refresh.reuse
    document = {
        "up_to_date": refresh.is_up_to_date,
        **{name: getattr(refresh, name) for name in ("new", "changed", "missing", "losses")},
        "changes": [each._asdict() for each in shown_changes(refresh)],
        "warnings": refresh_warnings(refresh, Syntax.COMMAND),
        "estimates": reuse and reuse._asdict(),
    }
    return json.dumps(document, ensure_ascii=False)
