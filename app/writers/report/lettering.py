"""A canvas for the report's pictures that looks up each letter's outline only once.

matplotlib loads a letter three times over wherever it appears, and fits it to the pixels. That
took a third of a picture's time, and at print resolution it cannot be seen.
"""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font, Kerning, LoadFlags
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from app.charts.chart import FONT
from valuation.arrays import Floats

# Latin letters and the charts' signs. Other scripts may join their letters, or need another font.
_PLAIN = re.compile("[ -~¡-¬®-ſ–—‘’“”…€−]+")
_EM = 1024  # the size at which the outlines are kept


class PrintCanvas(FigureCanvasAgg):
    """For a figure whose size does not change."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        size = self.get_width_height()
        self.renderer: RendererAgg = _OutlineRenderer(*size, figure.dpi)  # type: ignore[no-untyped-call]

    def get_renderer(self) -> RendererAgg:
        return self.renderer

    def close(self) -> None:
        """Free the pixels now. A figure's parts refer to each other, so they would pile up."""
        vars(self.renderer).clear()


class _OutlineRenderer(RendererAgg):
    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        if not _is_plain(s, prop):
            return super().get_text_width_height_descent(s, prop, ismath)  # type: ignore[no-untyped-call,no-any-return]
        line, scale = _line(s), self._scale(prop)
        return line.width * scale, (line.top - line.bottom) * scale, -line.bottom * scale

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        if not _is_plain(s, prop):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # type: ignore[no-untyped-call]
            return
        place = Affine2D().scale(self._scale(prop)).rotate_deg(angle)
        gc.set_linewidth(0)
        gc.set_snap(False)
        # A baseline on a whole pixel is sharper. A text's y counts down from the top.
        place.translate(x, round(self.height - y))
        self.draw_path(gc, _line(s).outline, place, gc.get_rgb())  # type: ignore[no-untyped-call]

    def _get_font_height_metrics(self, prop: FontProperties) -> tuple[float, ...]:
        """If matplotlib finds this, it need not look the font up again for every text."""
        return tuple(each * self._scale(prop) for each in _line_heights())

    def _scale(self, prop: FontProperties) -> float:
        return float(prop.get_size_in_points() * self.dpi / 72 / _EM)


def _is_plain(text: str, prop: FontProperties) -> bool:
    return bool(_PLAIN.fullmatch(text)) and prop.get_weight() == prop.get_style() == "normal"


class _Line(NamedTuple):
    outline: Path
    width: float
    bottom: float
    top: float


class _Letter(NamedTuple):
    number: Any  # in the font
    vertices: Floats
    codes: Any
    advance: float


@lru_cache(maxsize=2048)
def _line(text: str) -> _Line:
    letters, vertices, x = list(map(_letter, text)), [], 0.0
    for before, letter in zip([None, *letters], letters, strict=False):
        if before:
            x += _metrics().get_kerning(before.number, letter.number, Kerning.UNFITTED) / 64
        vertices.append(letter.vertices + np.array([x, 0]))
        x += letter.advance
    outline = Path(points := np.concatenate(vertices), np.concatenate([e.codes for e in letters]))
    return _Line(outline, x, points[:, 1].min(initial=0), points[:, 1].max(initial=0))


@cache
def _letter(character: str) -> _Letter:
    font = _font()
    glyph = font.load_char(ord(character), LoadFlags.NO_HINTING)
    vertices, codes = font.get_path()
    number = font.get_char_index(ord(character))
    return _Letter(number, vertices, codes, glyph.linearHoriAdvance / 65536)


@cache
def _line_heights() -> list[float]:
    """The room above the baseline, below it, and between lines."""
    table: Any = _metrics().get_sfnt_table("OS/2")
    units = table["sTypoAscender"], -table["sTypoDescender"], table["sTypoLineGap"]
    return [each * _EM / _metrics().units_per_EM for each in units]


def _font() -> FT2Font:
    """A new copy, since a font keeps its last size and letter, and threads must not share those."""
    font = FT2Font(findfont(FontProperties(family=[FONT])))
    font.set_size(_EM, 72)
    return font


_metrics = cache(_font)  # One copy will do for what only reads it.
