"""A blank A4 document with the report's styles, footer and properties."""

from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.shared import Mm

from app.charts.axes import short
from app.writers.report.markup import TAB, elements, field, paragraph, run

_PAGE, _MARGIN = (Mm(210), Mm(297)), Mm(20)
TEXT_WIDTH, TEXT_HEIGHT = Mm(170), Mm(255)
STYLES, _NUMBERING = (Path(__file__).with_name(name) for name in ("styles.xml", "numbering.xml"))
# What python-docx's own template brings: a picture of another document, and Word 2011's name.
_UNWANTED = ("thumbnail", "extended-properties", "stylesWithEffects", "customXml")
_LONGEST_PROPERTY = 255
# Without it, Word opens the document in compatibility mode.
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<w:themeFontLang w:val="en-AU"/><w:doNotAutoCompressPictures/>'
)


def blank_document(title: str, subject: str, fingerprint: str, pages: int) -> Document:
    document = docx.Document()
    for relations in (document.part.package.rels, document.part.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith(_UNWANTED):
                del relations[key]
    document.styles.element[:] = list(parse_xml(STYLES.read_text("utf-8")))
    document.part.numbering_part.element[:] = list(parse_xml(_NUMBERING.read_text("utf-8")))
    document.settings.element[:] = elements(_SETTINGS)

    section = document.sections[0]
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin, section.footer_distance = Mm(22), Mm(11)
    page = run("Page ") + field("PAGE", 1) + run(" of ") + field("NUMPAGES", pages)
    line = run(short(subject, 42)) + TAB + run(f"Fingerprint {fingerprint}") + TAB + page
    section.footer.part.element[:] = elements(paragraph(line, "Footer"))

    properties = document.core_properties
    properties.title, properties.subject = title, subject[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.identifier, properties.language = fingerprint, "en-AU"
    properties.created = properties.modified = datetime.now(UTC)
    return document
