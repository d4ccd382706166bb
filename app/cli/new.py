"""`mhzpop new`."""

from pathlib import Path

import click

from app.cli.common import say, study_argument
from app.readers.reference.download import kept_on
from app.sample import create_sample
from app.tables.formats import counted
from db import Study


@click.command("new")
@study_argument
@click.option("--sample", is_flag=True, help="Start with the sample's deals, figures and licences.")
def command(study_path: Path, sample: bool) -> None:
    """Create the study file STUDY, such as renewal.mhzpop. No file is ever overwritten."""
    with create_sample(study_path) if sample else Study.create(study_path) as study:
        contents = study.contents
    if not sample:
        say(f"Created {study_path}. Add deals, reference series and a scenario with “import”.")
        if kept_on():
            say("“download --kept” adds the World Bank's series from your last download.")
        return
    deals = counted(len(contents.deals), "deal")
    licences = counted(len(contents.scenario().licences), "licence")
    say(f"Created {study_path}, with {deals} and {licences}.")
    say(contents.notice)
