"""A project as the parts of a `.stopout` file. docs/methods/project-format.md describes them.

Renaming, removing or adding a field of anything that is saved changes the format: raise
`FORMAT_VERSION`, and give the field a default or the old version an entry in `_migrations.py`.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from core import __version__
from core.auction import BidBook, BidderFacts, BidLine, Quoting, Terms, make_book
from core.errors import InputError
from core.importing import AwardCheck, Finding, LeftOut, Reading, Recipe, Source
from core.progress import Monitor
from core.project import Project, Scenario
from core.project.project import code_at, earlier_codes, with_study_carried_over
from core.results.auction import has_known_statuses
from core.storage._archive import Archive
from core.storage._codec import Codec, json_bytes
from core.storage._migrations import PART_MIGRATIONS, STUDY_MIGRATIONS
from core.study import AuctionResult, Study

FORMAT_VERSION = 3
MANIFEST = "manifest.json"
_KIND = "stopout-project"
_MOST_SCENARIOS = 10_000


@dataclass(frozen=True, kw_only=True)
class SavedBids:
    """An import as it was understood, so that a later importer cannot change a saved project."""

    quoting: Quoting
    terms: Mapping[str, Terms]
    bidder_facts: Mapping[str, Mapping[str, BidderFacts]]
    lines: Sequence[BidLine]
    findings: tuple[Finding, ...]
    left_out: tuple[LeftOut, ...]
    awards: AwardCheck | None


def to_parts(project: Project) -> dict[str, bytes]:
    """Gives the contents of each part of the project's file, by the part's name."""
    if not project.readings:
        raise InputError("A project needs the import that its bids came from.")
    if len(project.scenarios) > _MOST_SCENARIOS:
        raise InputError(f"A project holds at most {_MOST_SCENARIOS:,} scenarios.")
    parts: dict[str, bytes] = {}

    def add(name: str, data: bytes) -> str:
        parts[name] = data
        return name

    plain, imports, scenarios = Codec(), [], []
    for number, reading in enumerate(project.readings, 1):
        folder = f"imports/{number}"
        files = [
            {"name": file.name, "part": add(f"{folder}/file-{place}", file.data), "path": file.path}
            for place, file in enumerate(reading.sources, 1)
        ]
        bids = add(f"{folder}/bids.json", json_bytes(plain.write(_saved_bids(reading))))
        imports.append({"files": files, "recipe": reading.recipe.to_dict(), "bids": bids})
    for number, scenario in enumerate(project.scenarios, 1):
        entry = plain.write(replace(scenario, study=None, stale_study=None))
        # Stale results are saved as `study` too. Whether they are stale is found on opening.
        del entry["stale_study"]
        if study := scenario.study or scenario.stale_study:
            codec, folder = Codec(), f"scenarios/{number}"
            entry["study"] = {
                "results": add(f"{folder}/results.json", json_bytes(codec.write(study))),
                "arrays": add(f"{folder}/arrays.bin", codec.block),
                "bids": fingerprint(study.book),
            }
        scenarios.append(entry)
    manifest = {
        "format": _KIND,
        "format_version": FORMAT_VERSION,
        "saved_by": __version__,
        "title": project.title,
        "coded_names": project.coded_names,
        "coded_first": list(earlier_codes(project)),
        "current": project.current,
        "imports": imports,
        "scenarios": scenarios,
        "sha256": {name: hashlib.sha256(data).hexdigest() for name, data in parts.items()},
    }
    return {MANIFEST: json_bytes(manifest, indent=1), **parts}


class Loader:
    """Reads a project from an archive. After an error, `place` names the part that caused it."""

    def __init__(self, archive: Archive, monitor: Monitor) -> None:
        self._archive, self._monitor, self._plain = archive, monitor, Codec()
        self.place = MANIFEST
        self._manifest = archive.parsed(archive.read(MANIFEST))
        self._used: set[str] = set()

    @property
    def is_project(self) -> bool:
        return isinstance(self._manifest, dict) and self._manifest.get("format") == _KIND

    @property
    def version(self) -> int:
        if (version := self._plain.read(self._manifest["format_version"], int)) < 1:
            raise ValueError("no such format version")
        return version

    def project(self) -> Project:
        manifest, read = self._migrated(MANIFEST, self._manifest), self._plain.read
        if len(manifest["scenarios"]) > _MOST_SCENARIOS:
            raise ValueError(f"it lists more than {_MOST_SCENARIOS:,} scenarios")
        coded = read(manifest.get("coded_first", []), list[str])
        bare = {"study": None, "stale_study": None}
        project = Project(
            scenarios=tuple(read(each | bare, Scenario) for each in manifest["scenarios"]),
            current=read(manifest["current"], int),
            title=read(manifest["title"], str),
            coded_names=read(manifest["coded_names"], bool),
            _codes={name: code_at(place) for place, name in enumerate(dict.fromkeys(coded))},
            readings=tuple(map(self._reading, manifest["imports"])),
        )
        if not project.readings:
            raise ValueError("no bids")
        scenarios = []
        for scenario, entry in zip(project.scenarios, manifest["scenarios"], strict=True):
            self.place = MANIFEST
            book, study = project.book(scenario.edits), None
            saved = entry["study"]
            # Results of other bids or edits cannot even be shown as stale. Format 1 does not say.
            if saved and saved.get("bids") in (None, fingerprint(book)):
                codec = Codec(self._part(saved["arrays"]), book)
                study = codec.read(self._json(saved["results"]), Study)
                _check_fit(study)
                for version in range(self.version, FORMAT_VERSION):
                    study = STUDY_MIGRATIONS.get(version, lambda same: same)(study)
            scenarios.append(with_study_carried_over(replace(scenario, study=study)))
        return replace(project, scenarios=tuple(scenarios))

    def _reading(self, entry: Mapping[str, Any]) -> Reading:
        self.place = MANIFEST
        recipe = Recipe.from_json(json.dumps(entry["recipe"]))
        read = self._plain.read
        files = [
            (read(each["name"], str), each["part"], read(each.get("path") or "", str))
            for each in entry["files"]
        ]
        if not files:
            raise ValueError("an import without files")
        sources = tuple(Source(name, self._part(part), path or None) for name, part, path in files)
        bids = read(self._json(entry["bids"]), SavedBids)
        facts = {
            (a, name): own for a, each in bids.bidder_facts.items() for name, own in each.items()
        }
        return Reading(
            sources=sources,
            recipe=recipe,
            book=make_book(bids.lines, bids.terms, bids.quoting, facts),
            findings=bids.findings,
            left_out=bids.left_out,
            awards=bids.awards,
            lines=list(bids.lines),
            quoting=bids.quoting,
        )

    def _part(self, name: str) -> bytes:
        self._monitor.report("Opening the project", 0, 0)
        self.place = name
        # A part that is named many times would get round the limit on size.
        if name in self._used:
            raise ValueError("it is used twice")
        self._used.add(name)
        data = self._archive.read(name)
        if hashlib.sha256(data).hexdigest() != self._manifest["sha256"][name]:
            raise ValueError("its checksum is wrong")
        return data

    def _json(self, name: str) -> Any:
        return self._migrated(name, self._archive.parsed(self._part(name)))

    def _migrated(self, name: str, tree: Any) -> Any:
        for version in range(self.version, FORMAT_VERSION):
            if migrate := PART_MIGRATIONS.get(version):
                tree = migrate(name, tree)
        return tree


def _saved_bids(reading: Reading) -> SavedBids:
    auctions, blank = reading.book.auctions if reading.book else (), BidderFacts()
    return SavedBids(
        quoting=reading.quoting,
        terms={auction.name: auction.terms for auction in auctions},
        bidder_facts={
            a.name: {
                n: own for n, own in zip(a.bidders, a.bidder_facts, strict=True) if own != blank
            }
            for a in auctions
        },
        lines=reading.lines,
        findings=reading.findings,
        left_out=reading.left_out,
        awards=reading.awards,
    )


def fingerprint(book: BidBook) -> str:
    """Hashes the bids on their grid, and the rules. Files hold the hash, so it must not change."""
    digest = hashlib.sha256()
    for auction in book.auctions:
        groups = [facts.group for facts in auction.bidder_facts]
        units = map(str, (auction.scale.tick, auction.scale.offset, auction.lot))
        rules = auction.format, auction.supply_lots, auction.withdrawn_lots, auction.reserve_level
        digest.update(json_bytes([auction.name, auction.bidders, groups, *units, *rules]))
        for numbers in (auction.owner, auction.level, auction.lots, auction.noncompetitive_lots):
            digest.update(numbers.astype("<i8").tobytes())
        if np.isfinite(auction.limit_lots).any():
            digest.update(auction.limit_lots.astype("<f8").tobytes())
        if auction.terms.mean_decimals is not None:
            digest.update(json_bytes(["mean", int(auction.terms.mean_decimals)]))
    return digest.hexdigest()


def _check_fit(study: Study) -> None:
    """Refuses results whose auctions, bidders or steps differ from the book's."""
    fits = [result.auction for result in study.results] == list(study.book.auctions)
    if not (fits and all(map(_fits, study.results))):
        raise ValueError("its results do not fit the bids")


def _fits(result: AuctionResult) -> bool:
    auction, clearing = result.auction, result.clearing
    sizes = len(auction.bidders), len(auction.level)
    if clearing and (len(clearing.awards), len(clearing.filled)) != sizes:
        return False
    for part in (each for each in (result.values, result.steps) if each):
        shapes = {np.shape(getattr(part, item.name)) for item in fields(part)} - {()}
        if len(shapes) > 1 or not np.isin(part.owner, auction.competitors).all():
            return False
    if result.values and not has_known_statuses(result.values):
        return False
    return result.bidders is None or result.bidders.names == auction.bidders
