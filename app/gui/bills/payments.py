"""How a holder's bills are paid: a dated schedule, and a chart of its years."""

from app.charts.bills import payments_chart
from app.gui.bills.views import BillsView
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import split_panes
from app.gui.widgets.form import Form
from app.gui.widgets.labels import Text, drop_down
from app.gui.widgets.settings_form import as_setting
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.formats import percent_text
from app.tables.payments import plan_sentence, schedule_table
from app.tables.table import Table
from valuation.analysis.bootstrap import Uncertainty
from valuation.analysis.payment_plans import (
    PLAN_FIELDS,
    PLAN_TERMS,
    WAYS_TO_PAY,
    PaymentPlan,
    payment_schedule,
)
from valuation.errors import InputError


class PaymentsView(BillsView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.holder, self.form, self.sentence = drop_down("Holder", letters=8), Form(), Text()
        self.form.rows.addRow("Holder", self.holder)
        for field in PLAN_FIELDS.values():
            if field.name == "instalments":
                self.form.add_column()
            self.form.add_field(field, WAYS_TO_PAY)
        self.form.set_values({"instalments": 5})
        self.chart, self.schedule = ChartView(), TableView(whole_rows=True)
        self.first_focus = self.holder
        splitter = split_panes({self.chart: 430, self.schedule: 430}, across=True)
        self._lay_out(self.form, self.sentence, (splitter, 1))
        self.holder.activated.connect(self._show_schedule)
        self.form.committed.connect(self._show_schedule)

    def refresh(self, found: Uncertainty | None) -> None:
        chosen, scenario = self.holder.currentData(), self.workspace.scenario
        self.holder.clear()
        self.holder.addItem("All holders", None)
        for name in sorted(self.workspace.result.bills["holder"].unique(), key=str.casefold):
            self.holder.addItem(name, name)
        self.holder.setCurrentIndex(max(self.holder.findData(chosen), 0))
        editors = self.form.editors
        editors["rate"].setPlaceholderText(f"The WACC, {percent_text(scenario.wacc)}")
        editors["indexation"].setPlaceholderText(f"Inflation, {percent_text(scenario.inflation)}")
        self._show_schedule()

    def _show_schedule(self) -> None:
        result, holder = self.workspace.result, self.holder.currentData()
        if (plan := self._plan()) is None:
            self.sentence.setText("")
            self.chart.show_chart(None, "Mend the marked value to see the payments.")
            self.schedule.show_table(Table.empty())
            return
        schedule = payment_schedule(result, plan, holder)
        self.sentence.setText(plan_sentence(result, plan, schedule, holder))
        self.chart.show_chart(payments_chart(result, schedule, holder))
        self.schedule.show_table(schedule_table(result, schedule, holder))

    def _plan(self) -> PaymentPlan | None:
        """None if a term cannot be used, which is then marked."""
        values, problems = self.form.read()
        used, plan = ("pay", *PLAN_TERMS[values["pay"]]), None
        for name in PLAN_FIELDS:
            self.form.set_field_visible(name, name in used)
        if not (problems := {name: why for name, why in problems.items() if name in used}):
            try:
                plan = PaymentPlan(**{n: as_setting(PLAN_FIELDS[n], values[n]) for n in used})
            except InputError as error:
                problems = {error.field or "pay": str(error)}
        self.form.mark(problems)
        return plan
