"""Where MHzPop keeps what belongs to the user rather than to one study."""

import os
from pathlib import Path

from platformdirs import user_data_path


def user_folder() -> Path:
    """The folder for preferences, logs and downloads. MHZPOP_HOME overrides it."""
    folder = Path(os.environ.get("MHZPOP_HOME") or user_data_path("MHzPop", appauthor=False))
    folder.mkdir(parents=True, exist_ok=True)
    return folder
