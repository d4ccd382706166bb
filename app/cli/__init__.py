"""The commands. Each is loaded only when it is run, so that `mhzpop --help` is instant."""

import atexit
import gc
import os
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from app.cli.console import plain_failures, tolerate_any_console

# Set before numpy loads. The model's matrices are small, and more threads double its time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Name -> (the module whose `command` it is, its line in the help).
COMMANDS = {
    "new": ("app.cli.new", "Create a study, empty or with the sample or the library in it."),
    "library": ("app.cli.library", "Add the library's awards and figures that a study lacks."),
    "import": ("app.cli.importing", "Add deals, reference series or a scenario from files."),
    "download": ("app.cli.download", "Fetch the World Bank's reference series."),
    "estimate": ("app.cli.estimate", "Show each licence's estimated price."),
    "bills": ("app.cli.bills", "Show what each holder pays, and when."),
    "export": ("app.cli.export", "Write a table, the workbook, the report or a scenario."),
    "analyse": ("app.cli.analyse", "Test how far the estimates can be trusted."),
    "scenarios": ("app.cli.scenarios", "Show every scenario side by side."),
    "compare": ("app.cli.compare", "Explain the difference between two scenarios."),
    "calc": ("app.cli.calc", "Use one formula on its own, without a study."),
}


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        tolerate_any_console()
        # On Windows, click would take "table [1].csv" for a pattern, and find "table 1.csv".
        return super().main(*args, windows_expand_args=False, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with plain_failures():
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command_in(COMMANDS[cmd_name][0]) if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        word = args[0]
        if word in COMMANDS or ctx.resilient_parsing:
            _leave_garbage(ctx)
            return super().resolve_command(ctx, args)
        if word.lower().endswith(".mhzpop") or Path(word).is_file():
            if len(args) > 1:
                ctx.fail("The command comes before the study, as in: mhzpop estimate STUDY")
            return "", _command_in("app.cli.window"), ["--", word]
        guess = get_close_matches(word.lower(), COMMANDS, n=1)
        hint = f" Did you mean “{guess[0]}”?" if guess else ""
        raise click.UsageError(f"“{word}” is neither a command nor a study.{hint}", ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])


def _leave_garbage(ctx: click.Context) -> None:
    """A command makes few reference cycles, and Python would spend seconds looking for them."""
    if gc.isenabled():
        ctx.call_on_close(_collect_again)
    gc.disable()
    atexit.register(gc.freeze)


def _collect_again() -> None:
    # This pair counts every object as old, so that the next collection does not go through them.
    gc.freeze()
    gc.unfreeze()
    gc.enable()


def _command_in(module: str) -> click.Command:
    command: click.Command = import_module(module).command
    return command


@click.group(
    "mhzpop",
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[STUDY | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="mhzpop", message="MHzPop %(version)s")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Benchmark spectrum prices like for like, and estimate what a licence renewal should cost.

    With no command, opens the window: on STUDY, or on the last study, or on a copy of the sample.
    """
    if ctx.invoked_subcommand is None:
        ctx.invoke(_command_in("app.cli.window"))
