"""With coded names, nothing that is said about a policy holds the name of a group or a bidder."""

import json
from dataclasses import replace

import pytest

from core.auction import Edits
from core.cli.main import main
from core.forecast import answer
from core.project import Project
from core.storage import open_project, save_project
from core.study import Settings
from tests.core.forecast.test_totals import sold
from tests.core.project.test_refreshing import book
from tests.helpers import read

NAMES = "Alderbank", "Birchbank", "Cedarbank", "Damsonbank", "Elderbank"


@pytest.fixture
def project(tmp_path):
    """Its path, and the code of a group. Both groups are named after a bidder."""
    lines, terms = sold("Bill")
    rows = [
        (name, t.date, t.security, NAMES[int(bidder[1])], quote, quantity, t.supply, t.format)
        for name, bidder, quote, quantity in lines
        for t in [terms[name]]
    ]
    groups = {name: NAMES[0] if place < 2 else NAMES[2] for place, name in enumerate(NAMES)}
    own = Project(readings=[read(book(rows))], coded_names=True).revised(
        edits=Edits(groups=groups), settings=Settings(bootstrap=0, ex_ante_draws=0)
    )
    save_project(own, path := tmp_path / "coded.stopout")
    return path, own.bidder_codes()[NAMES[0]]


def run(capsys, path, *words):
    status = main(["run", str(path), "--no-diagnostics", *words])
    said = capsys.readouterr()
    assert not [name for name in NAMES if name in said.out + said.err]
    return status, said


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("extra_bidders=1,group=Nobody", "no such group, only X0"),
        ("extra_bidders=-3,group=Alderbank", "that group has only"),
        ("extra_bidders=1,group=Birchbank", "no such group"),
        ("max_steps=2,group=Alderbank", "adds none"),
        ("max_steps=1,max_steps=2,group=Alderbank", "max_steps twice"),
        ("group=Alderbank", "changes nothing"),
    ],
)
def test_a_refusal_has_codes(project, capsys, text, reason):
    status, said = run(capsys, project[0], "--policy", text)
    assert (status, reason in said.err) == (2, True)


def test_a_groups_code_is_taken_and_no_note_can_hold_a_name(project, capsys, monkeypatch):
    path, code = project
    # A sentence such as someone might add, with every name within its reach.
    monkeypatch.setattr(
        answer,
        "caveats_of",
        lambda markets, _: tuple(
            f"{own.formed.situations[0].stratum_names} {own.market.auctions[0].bidders}"
            for own in markets
        ),
    )
    monkeypatch.setattr("core.study.forecaster.curves_of", lambda *_: ())
    gone = "extra_bidders=1,group=Elderbank"
    save_project(open_project(path).revised(policies=(gone,)), path)
    words = "--policy", f"extra_bidders=1,group={code}", "--json", "--out", str(path)
    status, said = run(capsys, path, *words)
    tables = json.loads(said.out)
    refused, answered = (tables["policies"][place] for place in (0, 3))
    assert (status, refused["note"]) == (0, "The forecast has no such group.")
    assert (answered["policy"], answered["gain_bp"] > 0) == (words[1], True)
    assert "<bidder" in tables["forecast"][0]["note"]
    saved = replace(open_project(path), coded_names=False).scenario
    assert saved.policies == (gone, "extra_bidders=1,group=Alderbank")
    assert [each.group for each in saved.study.forecast.whole.groups] == [NAMES[0], NAMES[2]]
