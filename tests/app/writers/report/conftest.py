"""Writing reports, and reading them back as a reader would."""

import io
import re
import shutil
import subprocess

import docx
import pytest
from docx.table import Table
from PIL import Image

from app.writers.export import export
from app.writers.report import write_report
from app.writers.report_choices import SECTIONS, ReportChoices
from db import Contents
from tests.small_study import create_small_study


class Read:
    """`sections` has the text under each heading; `tables` has each table's rows, by caption."""

    def __init__(self, path):
        self.path, self.document = path, docx.Document(path)
        self.blocks = list(self.document.iter_inner_content())
        self.sections, self.tables, self.formulas, heading = {"": ""}, {}, [], ""
        for at, block in enumerate(self.blocks):
            if isinstance(block, Table):
                titles, *rows = ([cell.text for cell in row.cells] for row in block.rows)
                caption = re.sub(r"^Table \d+\. ", "", self.blocks[at - 1].text)
                whole = self.tables.setdefault(caption.removesuffix(" (continued)"), [])
                whole += [dict(zip(titles, row, strict=True)) for row in rows]
            elif "Heading" in block._p.style:
                # An analysis goes by its title, without its question.
                self.sections[heading := re.sub(r": .*\?$", "", block.text)] = ""
            else:
                self.sections[heading] += block.text + "\n"
                if block._p.style == "Formula":
                    runs = (f"^({r.text})" if r.font.superscript else r.text for r in block.runs)
                    self.formulas.append("".join(runs))
        self.text = "\n".join(self.sections.values())

    def styled(self, name):
        return [each for each in self.document.paragraphs if each.style.name == name]


@pytest.fixture(scope="session")
def sample_contents(tmp_path_factory):
    with create_small_study(tmp_path_factory.mktemp("report") / "sample.mhzpop") as study:
        return study.contents


@pytest.fixture(scope="session")
def sample_report(sample_contents, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "sample.docx"
    export(sample_contents, path, study_name="Renewals")
    return Read(path)


@pytest.fixture
def blank_charts(monkeypatch):
    """Drawing takes most of a report's time, and most tests do not look at the charts."""
    blank = io.BytesIO()
    Image.new("L", (8, 4)).save(blank, "png")
    monkeypatch.setattr(
        "app.writers.report.document.pictures", lambda wanted: [blank for _ in wanted]
    )


@pytest.fixture
def printed_pages(tmp_path):
    """For each document, the text of each page as LibreOffice sets it."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("LibreOffice and pdftotext are needed to set the pages.")

    def printed(*paths):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        convert = "soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path
        subprocess.run([*convert, *paths], check=True, capture_output=True, timeout=600)
        commands = (["pdftotext", "-layout", tmp_path / f"{p.stem}.pdf", "-"] for p in paths)
        texts = (subprocess.check_output(each, encoding="utf-8", timeout=60) for each in commands)
        return [text.split("\f")[:-1] for text in texts]

    return printed


@pytest.fixture
def report_of(tmp_path):
    def written(
        deals, reference, scenario, study_name="Study", notice="", sections=tuple(SECTIONS)
    ):
        contents = Contents(deals, reference, (scenario,), scenario.name, notice)
        choices = ReportChoices(sections)
        write_report(contents, scenario, tmp_path / "report.docx", study_name, choices=choices)
        return Read(tmp_path / "report.docx")

    return written


@pytest.fixture
def read():
    return Read
