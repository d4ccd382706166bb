"""What a new study needs before it has an estimate, with a button for each step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout

from app.gui.library import add_library
from app.gui.reference.missing_figures_button import choose_figures, fetch_figures
from app.gui.widgets.containers import across, down
from app.gui.widgets.labels import Text, button
from app.gui.workspace import Workspace
from app.sample.library import home_advice
from app.tables.formats import counted
from app.tables.settings import setting_text
from valuation.inputs.countries import country_name


class FirstSteps(QFrame):
    def __init__(self, workspace: Workspace, add_licence: Callable[[], None]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.workspace = workspace
        steps: dict[str, dict[str, Callable[[], object]]] = {
            "Bring in the benchmark deals": {
                "Import &deals…": workspace.import_wanted.emit,
                "Add the li&brary": partial(add_library, workspace, self),
                "&Type or paste": partial(workspace.page_wanted.emit, "Benchmarks"),
            },
            "Get PPPs and populations": {
                "D&ownload": partial(fetch_figures, workspace, self),
                "Import fig&ures…": partial(choose_figures, workspace, self),
            },
            "Check the home country and the WACC": {
                "Go to the assu&mptions": workspace.assumptions_wanted.emit
            },
            "Add each licence to price": {"Add a &licence…": add_licence},
        }
        self.numbers = [Text(tone="title") for _ in steps]
        self.states = [Text(tone="quiet") for _ in steps]
        self.buttons = {
            text: button(text, action) for each in steps.values() for text, action in each.items()
        }
        grid = QGridLayout(self)
        grid.setContentsMargins(24, 20, 24, 20)
        grid.setSpacing(18)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(steps), 1)
        for row, (title, actions) in enumerate(steps.items()):
            words = down(Text(title, "heading"), self.states[row], spacing=2)
            buttons = across(*(self.buttons[text] for text in actions), spacing=6)
            grid.addWidget(self.numbers[row], row, 0, Qt.AlignmentFlag.AlignCenter)
            grid.addLayout(words, row, 1)
            grid.addLayout(buttons, row, 2)
        self.first_button = next(iter(self.buttons.values()))

    def refresh(self) -> None:
        contents, scenario = self.workspace.contents, self.workspace.scenario
        # The library brings figures, but not all that another home country needs.
        gaps = "" if contents.reference.empty or contents.deals.empty else home_advice(contents)
        steps = (
            (len(contents.deals), "deal", "Past awards: your own, or the model-compiled library."),
            (
                0 if gaps else len(contents.reference),
                "figure",
                gaps or "From the World Bank, or a publisher's file.",
            ),
            (
                0,
                "",
                f"Now {country_name(scenario.home)}, at {setting_text('wacc', scenario.wacc)}.",
            ),
            (len(scenario.licences), "licence", "Add one, or paste rows from Excel with Ctrl+V."),
        )
        for at, (count, noun, wanted) in enumerate(steps):
            self.numbers[at].setText("✓" if count else str(at + 1))
            self.states[at].setText(f"The study has {counted(count, noun)}." if count else wanted)


def needs_first_steps(workspace: Workspace) -> bool:
    contents = workspace.contents
    lacks_figures = contents.reference.empty and workspace.result.total is None
    return contents.deals.empty or not workspace.scenario.licences or lacks_figures
