"""The dock of the assumptions of the scenario in view. Every page follows them at once."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QDockWidget, QWidget

from app.gui import dialogs
from app.gui.scenarios.chooser import ScenarioChooser
from app.gui.scenarios.reasons_dialog import ReasonsDialog
from app.gui.widgets.containers import STRETCH, ScrollPanel, across, down, pane
from app.gui.widgets.form import Form
from app.gui.widgets.labels import Text, button, tip, tool_button
from app.gui.widgets.settings_form import as_setting, cause_in_form
from app.gui.workspace import Workspace
from app.tables.formats import counted
from app.tables.reasons import is_outdated
from app.tables.settings import ASSUMPTIONS, SWITCHES, rules_text, setting_field, setting_text
from valuation.errors import InputError
from valuation.inputs.scenario import CHOICE_TITLES, RATES, Scenario, Selection

_PAUSE_MS = 400  # in typing a rate, after which it is taken without Enter
# A setting that is in none of these comes last.
_GROUPS = {
    "": ("home", "method", "wacc", "tilt", "timing", "conversion", "roll_forward"),
    "From benchmarks to a price": ("statistic", "trend_date", "real_price_change"),
    "After the last year of data": ("population_growth", "inflation"),
    "Past deals": (
        *("benchmark_tilt", "nearest_year", "regional_lots", "package_split"),
        *("deferred_start", "include_other_costs"),
    ),
    "Totals and bills": ("basis_date",),
}
# Each has a line to itself, so that the dock stays narrow.
_LONG_CHOICES = (
    *("method", "roll_forward", "statistic"),
    *("benchmark_tilt", "regional_lots", "package_split"),
)
_WHY_WACC_RAISES = (
    "A higher WACC can raise a price. It means that past buyers expected more cash to justify "
    "their bids. For a licence shorter than theirs, that outweighs the heavier discounting."
)


class AssumptionsDock(QDockWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Assumptions")
        self.setObjectName("assumptions")
        self.workspace = workspace
        self.chooser, self.form = ScenarioChooser(workspace), Form()
        self.switches: dict[str, QCheckBox] = {}
        self.notes = {"home": Text(tone="warning"), "wacc": Text(tone="quiet")}
        grouped = [name for names in _GROUPS.values() for name in names]
        others = tuple(name for name in ASSUMPTIONS if name not in grouped)
        for heading, names in (_GROUPS | {"Other settings": others}).items():
            if heading and names:
                self.form.add_heading(heading)
            for name in names:
                self._add_setting(name)
        self.rules, self.outdated = Text(tone="warning"), Text(tone="warning")
        self._lay_out()

        self._last = workspace.contents
        self._typing = ""  # the field with text that is yet to be taken
        self._shown = workspace.study, workspace.contents.active
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(lambda: self._take(self._typing, still_typing=True))
        self.form.edited.connect(self._edited)
        self.form.committed.connect(self._take)
        workspace.changed.connect(self.refresh)
        workspace.finishing_edits.connect(self._finish_typing)
        self.refresh()

    def refresh(self) -> None:
        scenario, editors = self.workspace.scenario, self.form.editors
        if self._shown != (shown := (self.workspace.study, scenario.name)):
            self._shown, self._typing = shown, ""  # It was typed for another scenario.
            self._pause.stop()
        # What is being typed is left alone: "9." must not become "9%".
        self.form.set_values({n: getattr(scenario, n) for n in editors if n != self._typing})
        self.form.mark({})
        for name, widget in (editors | self.switches).items():
            lines = setting_field(Scenario, name).help, _WHY_WACC_RAISES * (name == "wacc")
            reason = f"Reason: {scenario.reasons[name]}" if name in scenario.reasons else ""
            widget.setToolTip(tip("\n".join(filter(None, (*lines, reason)))))
        for name, box in self.switches.items():
            box.setChecked(getattr(scenario, name))
        self._note("home", self.workspace.home_prompt)
        if (contents := self.workspace.contents) is not self._last:
            was = {each.name: each.wacc for each in self._last.scenarios}
            new_wacc = was.get(scenario.name, scenario.wacc) != scenario.wacc
            self._note("wacc", _WHY_WACC_RAISES * new_wacc)
            self._last = contents
        self.rules.say(_rules_in_brief(scenario))
        outdated = sum(map(is_outdated, scenario.reasons.values()))
        verb = "is" if outdated == 1 else "are"
        self.outdated.say(f"{counted(outdated, 'reason')} {verb} out of date." * bool(outdated))

    def _add_setting(self, name: str) -> None:
        field = setting_field(Scenario, name)
        if name in SWITCHES:
            box = self.switches[name] = QCheckBox(field.title)
            box.clicked.connect(lambda on: self._switch(name, on))
            self.form.rows.addRow(box)
        else:
            self.form.add_field(field, CHOICE_TITLES.get(name), "None" * (not field.required))
        if isinstance(choice := self.form.editors.get(name), QComboBox):
            choice.setMinimumContentsLength(0)  # It is then as wide as its longest title.
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        if name in _LONG_CHOICES:
            at = self.form.rows.rowCount() - 2  # above its hidden mark
            label = self.form.rows.labelForField(editor := self.form.editors[name])
            self.form.rows.takeRow(at)
            self.form.rows.insertRow(at, editor)
            self.form.rows.insertRow(at, label)
        if name in self.notes:
            self.form.rows.addRow(self.notes[name])
            self._note(name, "")

    def _note(self, name: str, text: str) -> None:
        self.notes[name].setText(text)
        self.form.rows.setRowVisible(self.notes[name], bool(text))

    def _finish_typing(self) -> None:
        if self._typing:
            self._take(self._typing)

    def _lay_out(self) -> None:
        buttons = across(
            button("Benchmark rules…", self._edit_rules, "Choose which deals count."),
            button("Reasons…", self._edit_reasons, "Record why, for the report."),
        )
        # Only the settings scroll, so that whose they are is always in view.
        scroll = ScrollPanel(body := pane(down(self.form, STRETCH), (0, 0, 4, 0)))
        scroll.setMinimumWidth(body.minimumSizeHint().width() + 16)
        column = down(self.chooser, (scroll, 1), self.rules, self.outdated, buttons, spacing=4)
        self.setWidget(pane(column, (2, 6, 4, 6)))
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self.setTitleBarWidget(self._title_bar())

    def _title_bar(self) -> QWidget:
        """Qt's own has a black close button, whatever the theme."""
        close = tool_button("×", "Hide the assumptions. The View menu brings them back.")
        close.setAutoRaise(True)
        close.setFont(Text(tone="title").font())
        close.setFixedSize(24, 22)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.close)
        title = Text(self.windowTitle(), "heading", wrap=False)
        return pane(across((title, 1), close), (2, 4, 8, 0))

    def _edited(self, name: str) -> None:
        self._typing = name
        if name in RATES:
            self._pause.start()

    def _take(self, name: str, *, still_typing: bool = False) -> None:
        self._pause.stop()
        self._typing = name if still_typing else ""
        field = self.form.editors[name].field
        try:
            self.workspace.set_assumption(name, as_setting(field, self.form.value(name)))
        except InputError as error:
            in_force = setting_text(name, getattr(self.workspace.scenario, name))
            self.form.mark({name: f"{cause_in_form(error, field)} It is still {in_force}."})
        else:
            self.refresh()
        finally:
            self._typing = ""

    def _switch(self, name: str, on: bool) -> None:
        with dialogs.reporting(self):
            self.workspace.set_assumption(name, on)
        self.refresh()

    def _edit_reasons(self) -> None:
        self._finish_typing()
        ReasonsDialog(self, self.workspace).open()

    def _edit_rules(self) -> None:
        from app.gui.analysis.rules import edit_rules

        edit_rules(self.workspace, self)


def _rules_in_brief(scenario: Scenario) -> str:
    shared, named = scenario.selection.replace(without_deals={}), scenario.selection.without_deals
    own = [licence.name for licence in scenario.licences if licence.selection]
    parts = (
        rules_text(shared) * (shared != Selection()),
        f"This scenario leaves out {counted(len(named), 'deal')}" * bool(named),
        f"Own rules: {', '.join(own)}" * bool(own),
    )
    return ". ".join(filter(None, parts))
