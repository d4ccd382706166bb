"""A schedule of payments, as tables and in a sentence."""

import pandas as pd

from app.tables.columns import LICENCE, money_column
from app.tables.estimates import with_total_row
from app.tables.formats import counted, money, percent_text
from app.tables.table import Column, Table
from valuation.analysis.payment_plans import PaymentPlan, payments_by_year, schedule_totals
from valuation.engine.result import Result


def schedule_table(result: Result, schedule: pd.DataFrame, holder: str | None) -> Table:
    """`payment_schedule`'s rows, and their sums."""
    about = "At its licence's start and the rate of interest. A licence's add to its bills."
    columns = (
        Column("date", "Date", "date"),
        LICENCE,
        money_column("payment", "Payment", result.currency),
        Column("discount_factor", "Discount factor", "price"),
        money_column("present_value", "Value at start", result.currency, about),
    )
    return with_total_row(
        f"Payments by {holder or 'all holders'}", columns, schedule, schedule_totals(schedule)
    )


def years_table(result: Result, schedule: pd.DataFrame) -> Table:
    """What is paid in each calendar year."""
    columns = (
        Column("year", "Year", "year"),
        money_column("payment", "Payments", result.currency),
    )
    return with_total_row(
        "Payments by year", columns, payments_by_year(schedule), schedule_totals(schedule)
    )


def plan_sentence(
    result: Result, plan: PaymentPlan, schedule: pd.DataFrame, holder: str | None
) -> str:
    if schedule.empty:
        return f"{holder or 'The scenario'} has no bill to make a schedule of."
    paid, bills = (money(amount, result.currency) for amount in schedule_totals(schedule).values())
    who = f"{holder} pays" if holder else "The holders pay"
    if plan.pay == "up-front":
        return f"{who} {paid}, each bill on the day that its licence starts."
    rate, growth = map(percent_text, plan.rates(result))
    how = (
        counted(int(plan.instalments or 1), "equal yearly instalment")
        if plan.pay == "instalments"
        else f"an annual fee in advance, indexed at {growth},"
    )
    return (
        f"{who} {paid} in all, as {how} for each licence. At {rate} interest, that is worth the "
        f"bills of {bills}."
    )
