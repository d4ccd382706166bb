"""One deal, followed from the price paid to its adjusted price."""

import numpy as np

from app.charts.estimates import steps_chart
from app.tables.deals import unverified_fields
from app.tables.formats import price_unit, shown
from app.tables.workings import formula_key, workings_table
from app.writers.report.document import Report
from app.writers.report_choices import SECTIONS
from valuation.engine.explanation import Explanation
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lookup import country_place
from valuation.engine.result import Result
from valuation.inputs.countries import country_name


def write_worked_deal(report: Report, result: Result) -> None:
    licence = next((each for each in result.licences if each.count), None)
    if licence is None:
        return
    among = _typical_deal(licence)
    position = int(licence.positions[among])
    deal, explanation = result.dataset.deals.iloc[position], Explanation(result, position, licence)
    whole = ", which is the price of its whole package" * bool(deal["package"])
    adjusted = f"{shown(licence.adjusted[among], 'price')} {price_unit(result.currency)}"
    report.section(SECTIONS["example"])
    report.text(
        f"{deal['id']} is {shown(deal['mhz'], 'number')} MHz in the "
        f"{shown(deal['band_mhz'], 'number')} MHz band ({country_name(deal['country'])}, "
        f"{shown(deal['award_date'], 'date')}), priced at {deal['currency']} "
        f"{shown(deal['price'], 'number')}{whole}. Adjusted for {licence.licence.name}, it comes "
        f"to {adjusted}. Every other deal is adjusted by the same method.",
        leads=True,
    )
    about = {
        "Source": deal["source"],
        "Unverified": unverified_fields(deal["to_check"]),
        "Flags": licence.flags[among],
    }
    notes = [
        "Where a step has a factor, it multiplies the result before.",
        formula_key(explanation),
    ]
    notes += [f"{name}: {text}" for name, text in about.items() if text]
    report.table(workings_table(explanation, deal["id"]), "\n".join(notes))
    if chart := steps_chart(explanation, deal["id"], result.currency):
        report.chart(chart, f"A bar for the effect of each adjustment, ending at {adjusted}.", 2.7)


def _typical_deal(licence: LicenceEstimate) -> int:
    """The benchmark nearest the median: one from abroad if possible, and then a verified one."""
    candidates = np.flatnonzero(licence.included)
    dataset, rows = licence.dataset, licence.positions[candidates]
    logs = np.log(licence.adjusted[candidates])
    at_home = dataset.country[rows] == country_place(licence.scenario.home)
    order = np.lexsort(
        (np.abs(logs - np.median(logs)), dataset.texts("to_check")[rows] != "", at_home)
    )
    return int(candidates[order[0]])
