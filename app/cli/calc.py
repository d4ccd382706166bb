"""`mhzpop calc`: a command for each calculator, built from its declared inputs."""

import shlex
from collections.abc import Mapping
from functools import partial

import click

from app.calculators.answer import Answer
from app.calculators.calculator import Calculator
from app.calculators.catalogue import CALCULATORS
from app.calculators.inputs import Input, read_elapsed, read_term, read_value
from app.cli.common import json_option, print_json, print_table, print_text, say
from valuation.errors import InputError


@click.group("calc")
def command() -> None:
    """Use one formula on its own, without a study.

    A rate is a fraction (0.084) or has a percent sign (8.4%).
    """


def _run(calculator: Calculator, as_json: bool, every_table: bool, **flags: str | None) -> None:
    texts = {name: text for name, text in flags.items() if text is not None}
    texts = _completed(calculator, texts)
    values, problems = calculator.read(texts, fractions=True)
    if not problems:
        try:
            answer = calculator.answer(values)
        except InputError as error:
            problems = [error]
    if problems:
        lines = [f"{_flag(each.field)}: {each}" if each.field else str(each) for each in problems]
        raise InputError("\n".join(lines))
    if as_json:
        print_json(answer.as_data() | {"inputs": texts})
    else:
        _print(answer, every_table)
        print_text(f"\n{_command_line(calculator, texts)}\nSource: {calculator.citation}")
        if len(answer.views) > 1 and not every_table:
            say(f"--all adds: {'; '.join(view.table.title for view in answer.views[1:])}.")


def _completed(calculator: Calculator, texts: dict[str, str]) -> dict[str, str]:
    """The flags with their defaults, and the mode that they imply. No flag goes unheeded."""
    given = [calculator.input(name) for name in texts]
    if calculator.mode and (chooser := calculator.input(calculator.mode)).default:
        fit = max(chooser.field.choices, key=lambda mode: sum(i.used_in(mode) for i in given))
        texts = {chooser.name: fit} | texts
    used = calculator.inputs_for(texts)
    for each in given:
        # The standard variant is true of a method that has no others.
        if each not in used and not (each.titles and texts[each.name] == each.default):
            mode = f"{_flag(calculator.mode)} {texts[calculator.mode]}"
            raise click.UsageError(f"{_flag(each.name)} does not go with {mode}.")
        if not texts[each.name].strip():
            raise InputError(f"{_flag(each.name)} is blank. Give it a value, or leave it out.")
    for each in used:
        if each.field.required and not each.default and each.name not in texts:
            raise click.UsageError(f"{_flag(each.name)} is needed. {each.field.help}")
    return {i.name: text for i in used if (text := texts.get(i.name, i.default))}


def _print(answer: Answer, every_table: bool) -> None:
    width = max(len(each.title) + len(each.text) for each in answer.figures) + 2
    for each in answer.figures:
        print_text(each.title + each.text.rjust(width - len(each.title)))
    print_text(f"\n{answer.sentence}")
    for view in answer.views if every_table else answer.views[:1]:
        print_text()
        print_table(view.table)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _command_line(calculator: Calculator, texts: Mapping[str, str]) -> str:
    flags = [w for name, text in texts.items() for w in (_flag(name), text.replace("\n", ";"))]
    return shlex.join(["mhzpop", "calc", calculator.name, *flags])


def _option(each: Input) -> click.Option:
    field = each.field
    metavar = "YEARS" if each.reader in (read_term, read_elapsed) else field.kind.upper()
    if each.reader not in (read_value, read_term, read_elapsed) and (each.tall or field.numeric):
        metavar += ",..."
    notes = [f"Default: {each.default}." if each.default else ""]
    notes += [f"For {', '.join(each.modes)}." if each.modes else ""]
    return click.Option(
        [_flag(each.name)],
        type=click.Choice(field.choices) if field.choices else str,
        metavar=None if field.choices else metavar.replace("WHOLE", "NUMBER"),
        required=field.required and not each.default and not each.modes,
        help=" ".join(filter(None, (field.help, *notes))),
    )


def _command_for(calculator: Calculator) -> click.Command:
    every_table = click.Option(["--all", "every_table"], is_flag=True, help="Print every table.")
    made = click.Command(
        calculator.name,
        callback=partial(_run, calculator),
        params=[*map(_option, calculator.inputs), every_table],
        help=f"{calculator.purpose}\n\nA rate is a fraction (0.084) or has a percent sign (8.4%).",
        short_help=calculator.purpose,
        epilog=f"\b\nExample:\n{_command_line(calculator, calculator.examples[0].texts)}",
    )
    return json_option(made)


for _calculator in CALCULATORS.values():
    command.add_command(_command_for(_calculator))
