"""The manual, offline, in a window of its own."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from app.gui.widgets.containers import across

_APP = Path(__file__).parent.parent
# A wheel carries the manual inside the package; a checkout has it beside.
FOLDER = _APP / "manual" if (_APP / "manual").is_dir() else _APP.parent / "docs"
_CONTENTS = "README.md"
_FOR_PAGE = {
    "Estimates": "first-estimate.md",
    "Benchmarks": "window.md",
    "Bills": "bills.md",
    "Scenarios": "scenarios.md",
    "Analysis": "analysis.md",
    "Calculators": "calculators.md",
    "Reference data": "reference-data.md",
    "History": "studies.md",
}
_PICTURE_WIDTH = 680


def show_manual(parent: QWidget, page: str) -> "Manual":
    manual = parent.findChild(Manual) or Manual(parent)
    manual.browser.setSource(QUrl(_FOR_PAGE[page]))
    manual.show()
    manual.raise_()
    manual.activateWindow()
    return manual


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        path = FOLDER / QUrl(name).path()
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return path.read_text("utf-8") if path.is_file() else ""
        picture, ratio = QImage(str(path)), self.devicePixelRatioF()
        if picture.width() > _PICTURE_WIDTH:
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
            picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("MHzPop manual")
        listed = re.findall(r"\[([^]]+)]\(([\w-]+\.md)\)", (FOLDER / _CONTENTS).read_text("utf-8"))
        self._files = [file for _, file in listed]
        self.topics = QListWidget()
        self.topics.setAccessibleName("Topics")
        self.topics.addItems([title for title, _ in listed])
        self.topics.setSpacing(3)
        self.topics.setFixedWidth(self.topics.sizeHintForColumn(0) + 24)
        self.browser = _Browser(openLinks=False)
        self.browser.document().setDocumentMargin(16)
        self.topics.currentRowChanged.connect(self._choose)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self._arrived)
        self.setLayout(across(self.topics, (self.browser, 1)))
        self.resize(980, 660)

    def _choose(self, row: int) -> None:
        if self.browser.source().fileName() != self._files[row]:
            self.browser.setSource(QUrl(self._files[row]))

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.browser.setSource(link)

    def _arrived(self, source: QUrl) -> None:
        if source.fileName() in self._files:
            self.topics.setCurrentRow(self._files.index(source.fileName()))
        # Qt's Markdown has no anchors, and sets headings hard against the text above.
        document, wanted = self.browser.document(), None
        block, cursor = document.begin(), QTextCursor(document)
        cursor.beginEditBlock()
        while block.isValid():
            if (style := block.blockFormat()).headingLevel() > 1:
                style.setTopMargin(18)
                style.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(style)
                anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
                if anchor == source.fragment():
                    wanted = block
            block = block.next()
        cursor.endEditBlock()
        # Qt lays a long page out in stages, and an edit part-way leaves later paragraphs blank.
        document.markContentsDirty(0, document.characterCount())
        if wanted is not None:
            top = document.documentLayout().blockBoundingRect(wanted).top()
            self.browser.verticalScrollBar().setValue(round(top))
