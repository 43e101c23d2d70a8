"""A simulated project that uses every part of the file format. Its forecast is made up."""

import dataclasses
from collections.abc import Mapping
from functools import cache

import numpy as np

from core.auction import Edits
from core.project import Project, Scenario
from core.study import (
    Settings,
    WhatIf,
    run_study,
    with_diagnostics,
    with_equilibria,
    with_sensitivity,
)
from tests.forecasts import made_up_forecast, with_made_up_levers, with_made_up_policies
from tests.helpers import random_bids, read, workbook

ODD_NAMES = ("=1+1", "<b>x</b>", "50% & $_", "{nb} \\emph", "Güneş Bank")
ODD_FOLDER = "a b & c+d ü 国債"


def bid_rows(names=ODD_NAMES, auctions=4):
    rows = [("auction", "date", "bidder", "price", "quantity", "supply", "format")]
    for number in range(auctions):
        bids = random_bids(number, bidders=len(names)).values()
        format = "uniform" if number % 2 else "discriminatory"
        rows += [
            (f"T{number}", f"2025-01-{number + 10}", name, price, quantity, 11, format)
            for name, steps in zip(names, bids, strict=True)
            for price, quantity in steps
        ]
    return rows


def reading_of(names=ODD_NAMES, auctions=4):
    return read(workbook({"Bids": bid_rows(names, auctions)}, change=_formulas_as_text))


def _formulas_as_text(book):
    for row in book["Bids"]:
        for cell in row:
            cell.data_type = "s" if cell.data_type == "f" else cell.data_type


@cache
def whole_project(names=ODD_NAMES):
    reading = reading_of(names)
    edits = Edits(
        excluded_auctions={"T3"},
        excluded_lines=reading.lines[:1],
        groups={name: names[0] if place < 2 else "others" for place, name in enumerate(names)},
    )
    quick = {"bootstrap": 8, "ex_ante_draws": 20, "pool": "all"}
    project = Project(
        readings=[reading],
        scenarios=[
            Scenario(settings=Settings(**quick), what_ifs={"T0": WhatIf(supply=8, reserve=11)}),
            Scenario(
                name="Grouped",
                settings=Settings(method="marginal", groups="column", **quick),
                edits=edits,
            ),
        ],
        title="Simulated bids",
    )
    for name in ("Grouped", "Base"):
        project = project.switched(name)
        study = with_diagnostics(run_study(project.book(), project.scenario.settings))
        forecast = made_up_forecast(study.book, groups=(names[0], "others"))
        policies = ("supply_factor=1.25",) if name == "Base" else ()
        forecast = with_made_up_policies(forecast, policies) if policies else forecast
        study = dataclasses.replace(study, forecast=with_made_up_levers(forecast, study.book))
        study = with_sensitivity(study) if name == "Base" else study
        project = project.revised(study=study, policies=policies)
    project = project.revised(study=with_equilibria(project.scenario.study, ["T0"]))
    return project


def plain(value):
    """As nested lists and texts, which compare equal only if every bit of every field does."""
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return "nan" if value != value else value
