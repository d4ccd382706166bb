"""The brief and the report: the estimates and what stands behind them, as a Word document."""

from collections.abc import Callable
from datetime import date
from importlib.metadata import version
from pathlib import Path

from app.tables.fingerprint import fingerprint
from app.tables.formats import shown
from app.writers.report.analyses import IN_REPORT, write_analyses
from app.writers.report.assumptions import write_assumptions
from app.writers.report.benchmark_lists import write_benchmark_lists
from app.writers.report.bills import write_bills
from app.writers.report.brief import BRIEF_ANALYSES, with_brief
from app.writers.report.deals import write_deals
from app.writers.report.document import Report
from app.writers.report.estimates import write_estimates
from app.writers.report.exclusions import write_exclusions
from app.writers.report.licences import write_licences
from app.writers.report.material import Material
from app.writers.report.method import write_method
from app.writers.report.scenarios import write_scenarios
from app.writers.report.sources import write_sources
from app.writers.report.worked_deal import write_worked_deal
from app.writers.report_choices import SECTIONS, ReportChoices
from db import Contents
from valuation import Scenario
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.progress import Progress, between, reported, unwatched

__all__ = ["write_report"]

_TITLE = "Spectrum licence price estimates"
_FINGERPRINT_NOTE = (
    "The fingerprint identifies the deals, reference figures and scenario behind this report. "
    "A study or a workbook with the same fingerprint has the same inputs."
)
_FROM_MATERIAL: dict[str, Callable[[Report, Material], None]] = {
    "estimates": write_estimates,
    "scenarios": write_scenarios,
    "bills": write_bills,
    "analyses": write_analyses,
}
_FROM_RESULT: dict[str, Callable[[Report, Result], None]] = {
    "assumptions": write_assumptions,
    "method": write_method,
    "licences": write_licences,
    "example": write_worked_deal,
    "benchmarks": write_benchmark_lists,
    "deals": write_deals,
    "exclusions": write_exclusions,
    "sources": write_sources,
}


def write_report(
    contents: Contents,
    scenario: Scenario,
    path: Path,
    study_name: str,
    progress: Progress = unwatched,
    choices: ReportChoices | None = None,
) -> None:
    """Nothing is written until all is ready, so `progress` can cancel at any point by raising."""
    progress(0, "Valuing")
    choices = choices or ReportChoices()
    material, mark = Material(contents, scenario, choices), fingerprint(contents, scenario)
    has_brief, today = "brief" in choices.sections, shown(date.today(), "date")
    analyses = IN_REPORT if "analyses" in choices.sections else BRIEF_ANALYSES * has_brief
    material.analyse(analyses, between(progress, 0.02, 0.35))

    def titled() -> Report:
        report = Report(_TITLE, ", ".join(filter(None, (study_name, scenario.name))), mark)
        report.text(_TITLE, "Title")
        whom = f", prepared for {choices.holder}" if choices.holder else ""
        report.text(f"{country_name(scenario.home)}, {today}{whom}", "Subtitle")
        return report

    progress(0.35, "Writing the brief" if has_brief else "Writing")
    report = with_brief(titled, material) if has_brief else titled()
    if not choices.is_brief:
        report.contents()
        report.text("About this report", "BriefHeading", leads=True)
        facts = {"Study": study_name, "Scenario": scenario.name, "Date": today}
        facts |= {"Made with": f"MHzPop {version('mhzpop')}", "Fingerprint": mark}
        report.facts({name: text for name, text in facts.items() if text})
        report.text(_FINGERPRINT_NOTE, "TableNote")
        if contents.notice:
            report.text(contents.notice, "Notice")
    chosen = [name for name in SECTIONS if name in choices.sections]
    for name in reported(chosen, between(progress, 0.38, 0.5), "Writing the sections"):
        if name in _FROM_MATERIAL:
            _FROM_MATERIAL[name](report, material)
        elif name in _FROM_RESULT:
            _FROM_RESULT[name](report, material.result)
    report.save(path, between(progress, 0.5, 0.98))
