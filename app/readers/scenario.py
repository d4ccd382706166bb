"""A scenario from a TOML file."""

import re
import tomllib
from pathlib import Path

from app.readers.files.delimited import unicode_form
from app.readers.files.sheets import first_bytes
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario

_LARGEST_FILE = 5_000_000
_SETTING_OR_SECTION = re.compile(r"""["']?[A-Za-z_][\w.-]*["']?\s*=|\[\[?\s*[a-z_.]+\s*\]""", re.I)


def is_scenario_file(path: Path) -> bool:
    """Whether the first line that is not a comment is a setting or a section, whatever the name."""
    start = first_bytes(path, 65_536)
    lines = (line.strip() for line in _decoded(start, "replace").splitlines())
    said = [line for line in lines if line and not line.startswith("#")]
    # A scenario that is empty or begins badly should still be told what is wrong with it.
    if path.suffix.lower() == ".toml" and (not said or any(map(_SETTING_OR_SECTION.match, said))):
        return True
    first = said[0] if said else ""
    if not _SETTING_OR_SECTION.match(first):
        return False
    # A table may have a title such as "Prices = millions" above its header.
    name = re.findall(r"\w+", first)[0].lower()
    return name in {*Scenario.model_fields, "licence"} or _parses(first)


def read_scenario(path: Path) -> Scenario:
    """The scenario in a file. An error names the file, the setting and the cause."""
    try:
        values = tomllib.loads(_text(path))
        if not values:
            raise InputError("there are no settings in it.")
        return Scenario.from_values(values)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}", error.field) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {_syntax_cause(error, path)}") from None


def _text(path: Path) -> str:
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError("it is too large to be a scenario.")
    data = path.read_bytes()
    try:
        return re.sub(r"\r\n?", "\n", _decoded(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not Unicode text. Save the file as UTF-8.") from None


def _decoded(data: bytes, errors: str = "strict") -> str:
    return data.decode(unicode_form(data) or "utf-8", errors).lstrip("\ufeff")


def _parses(line: str) -> bool:
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return False
    return "=" in line


def _syntax_cause(error: Exception, path: Path) -> str:
    """The parser's complaint, with the line that it is about and the usual remedy."""
    place = re.search(r"at line (\d+)", str(error))
    lines = _text(path).rstrip().split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()
    value = line.partition("=")[2].partition("#")[0].strip()
    remedy = ""
    if "\xa0" in line:
        remedy = " It has a no-break space, as text copied from a document often does."
    elif re.fullmatch(r"-?[\d.,]+\s*%|-?\d+,\d+", value):
        remedy = " Write numbers with a decimal point, and rates as fractions: 0.085 is 8.5%."
    elif re.fullmatch(r"\d+[/.]\d+[/.]\d+", value):
        remedy = " Write dates as 2028-06-18."
    elif re.match(r"[A-Za-z“‘]", value):
        remedy = ' Put text between straight quotes, as in home = "AUS".'
    return f"{error}, in “{line[:80]}”.{remedy}"
