from dataclasses import replace

from core.project import Project
from gui.desk.alike import AlikeView
from gui.state.document import Document
from tests.gui.driving import column_of, wait_for
from tests.helpers import read
from tests.rings import simulated


def test_a_pair_is_shown_with_its_bids_and_the_caution_and_then_by_code(qtbot):
    book, ring = simulated(5, 10, 80, ring=2, strength=0.9)
    lines = [
        f"{a.name},{a.bidders[owner]},{-level},{lots}"
        for a in book.auctions
        for owner, level, lots in zip(a.owner, a.level, a.lots, strict=True)
    ]
    project = Project(readings=[read("\n".join(["auction,bidder,price,quantity", *lines]))])
    qtbot.addWidget(view := AlikeView(document := Document()))
    view.show()
    document.open(project)
    wait_for(qtbot, view.runner)
    first, second = sorted(ring)
    assert view.headline.text() == f"{first} and {second} bid alike."
    assert "not evidence of collusion" in view.caution.text.text()
    assert column_of(view.pairs, "Finding")[:2] == ["▲ Flagged", "Within chance"]
    assert [each.title for each in view.steps.columns][1:] == [first, second]
    steps = view.steps.rows
    view.bids.selectRow(1)
    assert view.steps.rows != steps

    document.edit("Show Codes", replace(project, coded_names=True))
    assert first not in view.headline.text()
    wait_for(qtbot, view.runner)
    codes = sorted(project.bidder_codes()[each] for each in ring)
    assert [each.label for each in view.recent.picture.series] == codes
    document.shut_down()
