"""The window's one chart: it follows the theme, names points on hover, and copies or saves."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QAction, QImage, QKeySequence, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QStackedLayout, QToolTip

from app.charts.axes import legend_above
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.gui import dialogs
from app.gui.page import offer_to_open
from app.gui.theme import colours
from app.gui.widgets.chart_canvas import ChartCanvas
from app.gui.widgets.labels import centred, tip
from app.writers.atomic import written_whole

_REACH = 14  # pixels from a point within which it is hovered over
_NARROW, _LOW, _AXIS_WIDTH = 400, 260, 70  # pixels
_DPI, _SMALLEST = 100, 0.75
_KINDS = {"png": "PNG image", "svg": "SVG drawing", "pdf": "PDF"}


class ChartView(QFrame):
    picked = Signal(str)  # the key of the point that was clicked
    opened = Signal(str)  # or double-clicked

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.marks: Sequence[Marks] = ()
        self.figure = Figure()
        self.canvas = ChartCanvas(self.figure)  # type: ignore[no-untyped-call]
        self.message = centred("quiet", 24)
        self._drawn: tuple[Chart, Palette] | None = None
        self._wrapped = False  # the legend
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.installEventFilter(self)
        self.canvas.mpl_connect("draw_event", lambda _: self.figure.set_layout_engine("none"))
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.canvas)
        self.setMinimumSize(240, 170)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot, keys in (
            ("Copy chart", self.copy, QKeySequence.StandardKey.Copy),
            ("Save chart…", self.save, QKeySequence.StandardKey.Save),
        ):
            action = QAction(text, self, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.setShortcut(keys)
            action.triggered.connect(slot)
            self.addAction(action)

    def show_chart(self, chart: Chart | None, otherwise: str = "") -> None:
        """Show a chart, or say why there is none. It is drawn only once it is in view."""
        self.chart = chart
        self.message.setText(otherwise)
        self.setAccessibleName(chart.title if chart else otherwise)
        self._stack.setCurrentWidget(self.canvas if chart else self.message)
        for action in self.actions()[:2]:  # Any others are its owner's.
            action.setEnabled(chart is not None)
        self._draw()

    def let_go(self) -> None:
        """Forget what the chart was drawn from, but keep its layout for the next one."""
        self.chart, self.marks = None, ()
        if self._drawn:
            self._drawn = Chart("", lambda *_: (), self._drawn[0].frame), self._drawn[1]

    def copy(self) -> None:
        if self.chart:
            self.chart.save(image := io.BytesIO())
            QApplication.clipboard().setImage(QImage.fromData(image.getvalue()))

    def save(self) -> None:
        chart = self.chart
        if chart and (path := dialogs.choose_new_file(self, "Save chart", chart.title, _KINDS)):
            with dialogs.reporting(self):
                with written_whole(path) as draft, draft.open("wb") as file:
                    chart.save(file, path.suffix.lower()[1:])
                offer_to_open(self, path)

    def points(self, marks: Marks) -> np.ndarray:
        """Where the marks are on the canvas, in Qt's pixels."""
        x, y = self.figure.axes[0].transData.transform(np.column_stack([marks.x, marks.y])).T
        from_top = np.column_stack([x, self.figure.bbox.height - y])
        return np.asarray(from_top / self.canvas.device_pixel_ratio)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.figure.set_layout_engine("constrained")
            self._fit()
        elif isinstance(event, QMouseEvent):
            self._mouse(event)
        return False

    def _draw(self) -> None:
        chart, palette, drawn = self.chart, colours(), self._drawn
        if chart is None or not self.isVisible() or drawn == (chart, palette):
            return
        if (
            drawn
            and chart.frame is not None
            and (drawn[0].frame, drawn[1]) == (chart.frame, palette)
        ):
            self.marks = chart.draw_over(self.figure.axes[0], palette)
            self._wrap_legend()
        else:
            self.marks = chart.draw_on(self.figure, palette)
            self._fit()
        self._drawn = chart, palette
        self.canvas.draw_idle()  # type: ignore[no-untyped-call]

    def _fit(self) -> None:
        """A small chart is drawn in smaller type, so that its labels leave room for the plot."""
        canvas, figure, ratio = self.canvas, self.figure, self.canvas.device_pixel_ratio
        self._wrap_legend()
        scale = min(canvas.height() / _LOW, self._legend_scale(), 1)
        if abs((dpi := _DPI * ratio * max(scale, _SMALLEST)) - figure.dpi) > 1:
            figure.set_dpi(dpi)
            figure.set_size_inches(canvas.width() * ratio / dpi, canvas.height() * ratio / dpi)
            figure.set_layout_engine("constrained")

    def _legend_scale(self) -> float:
        """The size of type, as a share of the usual, at which the legend just fits."""
        legends = filter(None, (axes.get_legend() for axes in self.figure.axes))
        width = max((each.get_window_extent().width for each in legends), default=1.0)
        return float((self.canvas.width() - _AXIS_WIDTH) / (width / self.figure.dpi * _DPI))

    def _wrap_legend(self) -> None:
        narrow = self.canvas.width() < _NARROW
        for axes in self.figure.axes:
            if axes.get_legend() and (narrow or self._wrapped):
                for columns in (4, 2, 1):
                    legend_above(axes, colours(), columns)
                    if self._legend_scale() >= _SMALLEST:
                        break
        self._wrapped = narrow

    def _mouse(self, event: QMouseEvent) -> None:
        if (nearest := self._nearest(event.position())) is None:
            QToolTip.hideText()
            return
        marks, at = nearest
        QToolTip.showText(event.globalPosition().toPoint(), tip(marks.label(at)), self.canvas)
        if not len(marks.keys):
            return
        if event.type() == QEvent.Type.MouseButtonPress:  # The right button too, for its menu.
            self.picked.emit(marks.keys[at])
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self.opened.emit(marks.keys[at])

    def _nearest(self, position: QPointF) -> tuple[Marks, int] | None:
        nearest, least = None, float(_REACH)
        for marks in self.marks:
            distances = np.hypot(*(self.points(marks) - (position.x(), position.y())).T)
            if (distances < least).any():
                at = int(np.nanargmin(distances))
                nearest, least = (marks, at), distances[at]
        return nearest
