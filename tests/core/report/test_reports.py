import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pypdf
import pytest

from core.project.subject import subject_of
from core.storage import export_project
from core.storage.export import export_memo
from core.study import result_tables
from tests.forecasts import with_made_up_policies
from tests.projects import ODD_FOLDER, ODD_NAMES, whole_project

SECTIONS = (
    "The format beside your other levers",
    *("How far to trust it", "What it assumes", "The method", "The answer in detail"),
    *("Other terms and scenarios", "Every check, and the model's fit", "The auctions and the bids"),
    *("The papers' benchmarks", "Tests of the assumptions", "To repeat this run"),
)
SECRETS = tuple(f"Secret{letter}" for letter in "ABCDE")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.texts, self.tags, self.links, self.targets = [], set(), [], set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_data(self, data):
        self.texts.append(data)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.targets |= {own for name, own in attributes if name == "id"}
        self.links += [own for name, own in attributes if name in ("src", "href")]


def exported(project, folder, name):
    export_project(project, path := folder / ODD_FOLDER / name)
    return path


def text_of(path):
    if path.suffix == ".pdf":
        return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    if path.suffix == ".html":
        return "\n".join(Page(path).texts)
    if path.suffix in (".xlsx", ".docx"):
        with zipfile.ZipFile(path) as archive:
            return "".join(
                archive.read(name).decode()
                for name in archive.namelist()
                if not name.endswith(".png")
            )
    files = path.iterdir() if path.is_dir() else [path]
    return "".join(file.read_text(encoding="utf-8") for file in files)


@pytest.mark.parametrize("name", ["report.html", "report.pdf"])
def test_a_report_has_its_parts_in_order_and_names_as_typed(tmp_path, name):
    project = whole_project()
    text = text_of(exported(project, tmp_path, name))
    places = [text.rindex(f"\n{each}\n") for each in SECTIONS]
    assert places == sorted(places)
    if name.endswith(".pdf"):
        export_memo(project, memo := tmp_path / "memo.pdf")
        assert text.startswith(text_of(memo) + "\nAppendix")
    assert "Would another auction format have done better?" in text[: places[0]]
    opening = " ".join(text[: places[3]].split())
    assert "a uniform price would cost about 0.019%" in opening
    assert "winner's curse" in opening
    assert "The bid of " in text
    needed = (project.readings[0].sources[0].checksum, "seed 0", "Hortaçsu", "Bids held fixed")
    assert [each for each in (*ODD_NAMES, *needed) if each not in text] == []


def test_the_web_page_needs_no_other_file_and_runs_nothing(tmp_path):
    page = Page(exported(whole_project(), tmp_path, "report.html"))
    assert not page.tags & {"b", "script", "link"}
    assert set() < {link[1:] for link in page.links if link.startswith("#")} <= page.targets
    assert all(link.startswith(("data:", "#")) for link in page.links)


def test_latex_escapes_names(tmp_path):
    text = text_of(exported(whole_project(), tmp_path, "tables.tex"))
    assert r"50\% \& \$\_" in text
    assert r"\textless{}b\textgreater{}x" in text
    assert r"\{nb\} \textbackslash{}emph" in text


def test_a_workbook_holds_no_formula(tmp_path):
    book = openpyxl.load_workbook(exported(whole_project(), tmp_path, "results.xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert set(ODD_NAMES) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize("name", ["a.html", "a.pdf", "a.tex", "a.xlsx", "a.json", "folder"])
def test_codes_replace_every_name(tmp_path, name):
    project = replace(whole_project(SECRETS), coded_names=True).switched("Grouped")
    text = text_of(exported(project, tmp_path, name))
    assert "Secret" not in text
    assert set(re.findall(r"X0\d", text)) >= set(project.bidder_codes().values())


@pytest.mark.parametrize("name", ["memo.pdf", "memo.docx"])
def test_a_memo_names_no_bidder_once_names_are_coded(tmp_path, name):
    project = whole_project(SECRETS).switched("Grouped")
    policies = [f"extra_bidders=1,group={SECRETS[0]}"]
    forecast = with_made_up_policies(project.scenario.study.forecast, policies)
    study = replace(project.scenario.study, forecast=forecast)
    project = project.revised(study=study, policies=tuple(policies))
    for is_coded in (False, True):
        export_memo(replace(project, coded_names=is_coded), path := tmp_path / name)
        assert ("Secret" in text_of(path)) != is_coded


def test_codes_change_nothing_but_names_and_order():
    project = whole_project(SECRETS)
    codes = project.bidder_codes()
    assert list(codes) != sorted(codes)
    coded = result_tables(subject_of(replace(project, coded_names=True)).study)
    for name in ("awards", "cells", "steps", "points", "bidders", "bidder_totals"):
        rows = result_tables(project.scenario.study)[name]
        renamed = [row | {"bidder": codes[row["bidder"]]} for row in rows]
        assert coded[name] == sorted(renamed, key=lambda row: (row.get("auction"), row["bidder"]))
