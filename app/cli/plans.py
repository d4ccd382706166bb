"""What `import` and `download` share: say what will change, and then change it."""

import click

from app.cli.common import say
from app.readers.plan import ImportPlan
from db import Study

dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Show what would change, and change nothing."
)


def carry_out(plan: ImportPlan, study: Study, dry_run: bool) -> None:
    for message in plan.messages:
        say(message)
    if dry_run:
        say("Nothing was changed.")
    else:
        study.apply(plan.change)
