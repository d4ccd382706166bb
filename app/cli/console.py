"""Keeps the terminal plain: no traceback, and no failure over a character that it cannot show."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import click

_STAND_INS = str.maketrans(
    {"“": '"', "”": '"', "‘": "'", "’": "'", "×": "x", "−": "-", "–": "-", "—": "-"}
    | {"→": "->", "±": "+/-", "÷": "/", "€": "EUR", "£": "GBP", "¥": "JPY"}
)


def tolerate_any_console() -> None:
    codecs.register_error("nearest_ascii", _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest_ascii")


@contextmanager
def plain_failures() -> Iterator[None]:
    """Turn any failure into one sentence and exit status 1."""
    try:
        yield
    except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
        raise  # click deals with these, and with Ctrl-C.
    except OSError as error:
        _drop_unwritable_output()
        place = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(f"{place}{error.strerror or error}.") from None
    except MemoryError:
        raise click.ClickException("There is not enough memory to do that.") from None
    except Exception as error:
        # Imported here because the valuation package brings pandas with it.
        from app.error_log import logged
        from valuation.errors import InputError

        message = str(error) if isinstance(error, InputError) else logged(error)
        raise click.ClickException(message) from None


def _drop_unwritable_output() -> None:
    """Otherwise Python tries the full disk again as it exits, and complains in its own words."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = unicodedata.normalize("NFKD", error.object[error.start : error.end])
    bare = "".join(c for c in text.translate(_STAND_INS) if not unicodedata.combining(c))
    return bare.encode("ascii", "replace").decode(), error.end
