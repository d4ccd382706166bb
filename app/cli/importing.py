"""`mhzpop import`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from app.cli.common import progress_line, study_argument
from app.cli.plans import (
    Decorator,
    carry_out,
    dry_run_option,
    fill_gaps_option,
    pair_option,
    unit_option,
)
from app.readers.file_names import with_wildcards_expanded, without_lock_files
from app.readers.importing import plan_import
from app.readers.options import ImportOptions
from app.readers.study import STUDY_PARTS
from app.readers.tabular.choices import WAYS
from app.writers.text_rows import write_rows
from db import Study


def _way_option(name: str, text: str) -> Decorator:
    ways = click.Choice(list(WAYS[name]), case_sensitive=False)
    return click.option(f"--{name.replace('_', '-')}", type=ways, help=text)


@click.command("import")
@study_argument
@click.argument(
    "paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--skip-bad-rows", is_flag=True, help="Import the good rows, and list the others.")
@click.option(
    "--bad-rows",
    "bad_rows_path",
    metavar="FILE.csv",
    type=click.Path(path_type=Path),
    help="Save the bad rows here, each with its cause, to mend and import again.",
)
@pair_option("--set", "values", "FIELD=VALUE", "Give a field one value in all rows.")
@pair_option(
    "--map",
    "mapping",
    "COLUMN=FIELD",
    "Read a column, named by heading or letter, as a field; COLUMN= leaves it out.",
)
@click.option(
    "--blocks",
    default="",
    metavar="A1=5,*=10",
    help="The MHz of each block in a column of blocks; * is any other.",
)
@click.option("--sheet", metavar="NAME", help="The workbook's sheet to read.")
@_way_option("decimal", "The decimal mark, where a column could have either.")
@_way_option("date_order", "The order of 01/02/2024, where a column could have either.")
@_way_option("rates", "Whether a WACC or tilt with no % sign is written as 8.5 or as 0.085.")
@_way_option("small_bands", "The unit of a band below 100 that has none, such as 3.6.")
@_way_option("price_scale", "The scale of prices and fees that give none, or one in doubt.")
@_way_option("financial_years", "Whether 2011-12 is a month, or counts as its first or last year.")
@click.option(
    "--only",
    type=click.Choice(STUDY_PARTS),
    multiple=True,
    help="What to take from another study, if not all of it. Repeatable.",
)
@click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250.")
@click.option("--series", metavar="NAME", help="The series in a reference file that does not say.")
@pair_option(
    "--group",
    "groups",
    "HOLDER,...=NAME",
    "Bill these holders, client numbers or licence numbers under one name.",
)
@pair_option(
    "--exclude", "exclusions", "HOLDER,...=REASON", "Leave these holders out of the bills."
)
@unit_option
@fill_gaps_option
@dry_run_option
def command(
    study_path: Path,
    paths: tuple[Path, ...],
    bad_rows_path: Path | None,
    dry_run: bool,
    **options: Any,
) -> None:
    """Add deals, holdings, reference series, a scenario or another study to STUDY.

    Files are told apart by content, the ACMA's register among them. A deal or a holding that the
    study has is updated. A scenario becomes the active one, and replaces any of the same name. A
    file of areas and populations is joined to a table of lots. If any file cannot be imported,
    nothing is changed.
    """
    files = without_lock_files(with_wildcards_expanded(paths))
    if bad_rows_path:
        options["keep_bad_rows"] = _keeper(bad_rows_path, files)
    with Study.open(study_path) as study:
        with progress_line() as progress:
            plan = plan_import(study.contents, files, ImportOptions(**options), progress)
        carry_out(plan, study, dry_run)


def _keeper(path: Path, files: Sequence[Path]) -> Callable[[list[list[str]], str], str]:
    """Saves the first file's bad rows at `path`, and those of the next as NAME-2.csv."""
    if path.suffix.lower() != ".csv":
        raise click.BadParameter(f"“{path}” must end in .csv.", param_hint="--bad-rows")
    names = [path, *(path.with_stem(f"{path.stem}-{n}") for n in range(2, len(files) + 1))]
    if {name.resolve() for name in names} & {file.resolve() for file in files}:
        message = "It would overwrite a file that is being imported. Choose another name."
        raise click.BadParameter(message, param_hint="--bad-rows")

    def keep(rows: list[list[str]], separator: str) -> str:
        write_rows(name := names.pop(0), rows, separator)
        return str(name)

    return keep
