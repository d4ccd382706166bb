"""A canvas that keeps a picture of a chart's axes and legend, whose lettering is slow to draw."""

import re
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from app.charts.chart import data_artists

_DIGIT = re.compile(r"\d")


class ChartCanvas(FigureCanvasQTAgg):
    """Until the chart is next laid out, its data and its legend's figures go over that picture."""

    _backdrop: tuple[list[Any], Any] | None = None  # what it shows, and its pixels

    def draw(self) -> None:
        figure = self.figure
        if isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine) or len(figure.axes) != 1:
            self._backdrop = None
            super().draw()  # type: ignore[no-untyped-call]
            return
        axes = figure.axes[0]
        data = sorted([*data_artists(axes), *axes.spines.values()], key=Artist.get_zorder)
        figures = [text for text in _legend_texts(axes) if _DIGIT.search(text.get_text())]
        shown = _lettering(axes)
        if self._backdrop and self._backdrop[0] == shown:
            self.restore_region(self._backdrop[1])  # type: ignore[no-untyped-call]
        else:
            self._backdrop = shown, self._drawn_without(data, figures)
        for artist in (*data, *figures):
            figure.draw_artist(artist)
        self.update()

    def _drawn_without(self, data: list[Artist], figures: list[Text]) -> Any:
        for artist in data:
            artist.set_animated(True)
        for text in figures:
            text.set_alpha(0)  # It must still take up its room.
        super().draw()  # type: ignore[no-untyped-call]
        for artist in data:
            artist.set_animated(False)
        for text in figures:
            text.set_alpha(None)
        return self.copy_from_bbox(self.figure.bbox)  # type: ignore[no-untyped-call]


def _legend_texts(axes: Axes) -> list[Text]:
    return legend.get_texts() if (legend := axes.get_legend()) else []


def _lettering(axes: Axes) -> list[Any]:
    """Whatever the picture shows. All digits are equally wide, so the legend's do not matter."""
    shown: list[Any] = [axes.figure.bbox.bounds, axes.bbox.bounds, axes.get_legend()]
    shown += [_DIGIT.sub("0", text.get_text()) for text in _legend_texts(axes)]
    for axis in (axes.xaxis, axes.yaxis):
        ticks = list(axis.get_majorticklocs())
        labels = axis.get_major_formatter().format_ticks(ticks)
        shown += [*axis.get_view_interval(), axis.get_scale(), axis.get_label_text(), ticks, labels]
    return shown
