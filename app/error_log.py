"""The log of faults that are MHzPop's own."""

import sys
import traceback
from datetime import datetime

from app.folders import user_folder


def logged(error: BaseException) -> str:
    """Log an unexpected error, and return what to tell the user."""
    message = f"MHzPop met a fault of its own ({type(error).__name__}: {error})."
    try:
        log = user_folder() / "errors.log"
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} mhzpop {' '.join(sys.argv[1:])}\n")
            traceback.print_exception(error, file=file)
    except OSError:
        return message
    return f"{message} The details are in {log}."
