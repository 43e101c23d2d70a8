import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pypdf
import pytest

from core.project.subject import subject_of
from core.storage import export_project
from core.study import result_tables
from tests.projects import ODD_FOLDER, ODD_NAMES, whole_project

SECTIONS = ("Figures", "Tables", "Diagnostics", "Caveats", "Methods", "To repeat this run")
SECRETS = tuple(f"Secret{letter}" for letter in "ABCDE")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.texts, self.tags, self.links = [], set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_data(self, data):
        self.texts.append(data)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [own for name, own in attributes if name in ("src", "href")]


def exported(project, folder, name):
    export_project(project, path := folder / ODD_FOLDER / name)
    return path


def text_of(path):
    if path.suffix == ".pdf":
        return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    if path.suffix == ".html":
        return "\n".join(Page(path).texts)
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as archive:
            return "".join(archive.read(name).decode() for name in archive.namelist())
    files = path.iterdir() if path.is_dir() else [path]
    return "".join(file.read_text(encoding="utf-8") for file in files)


@pytest.mark.parametrize("name", ["report.html", "report.pdf"])
def test_a_report_has_its_parts_in_order_and_names_as_typed(tmp_path, name):
    project = whole_project()
    text = text_of(exported(project, tmp_path, name))
    places = [text.index(f"\n{each}\n") for each in SECTIONS]
    assert places == sorted(places)
    assert "Would another auction format have done better?" in text[: places[0]]
    opening = " ".join(text[: text.index("The papers' benchmarks")].split())
    assert "a uniform price would raise about 0.019% less" in opening
    assert "winner's curse" in opening
    needed = (project.readings[0].sources[0].checksum, "seed 0", "Hortaçsu", "Bids held fixed")
    assert [each for each in (*ODD_NAMES, *needed) if each not in text] == []


def test_the_web_page_needs_no_other_file_and_runs_nothing(tmp_path):
    page = Page(exported(whole_project(), tmp_path, "report.html"))
    assert not page.tags & {"b", "script", "link"}
    assert page.links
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


def test_codes_change_nothing_but_names_and_order():
    project = whole_project(SECRETS)
    codes = project.bidder_codes()
    assert list(codes) != sorted(codes)
    coded = result_tables(subject_of(replace(project, coded_names=True)).study)
    for name in ("awards", "cells", "steps", "points", "bidders", "bidder_totals"):
        rows = result_tables(project.scenario.study)[name]
        renamed = [row | {"bidder": codes[row["bidder"]]} for row in rows]
        assert coded[name] == sorted(renamed, key=lambda row: (row.get("auction"), row["bidder"]))
