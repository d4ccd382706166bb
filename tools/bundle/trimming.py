"""What stays out of the bundle: other projects' packages, and the unused parts of Qt and SciPy."""

import ast
import pkgutil
import re
import subprocess
import sys
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from tools.bundle import ROOT
from tools.bundle.contents import installed_packages, own_files

Entry = tuple[str, str, str]  # PyInstaller's: the place in the bundle, the source, and the kind.

_BINARY_KINDS = ("BINARY", "EXTENSION")
# PyInstaller would take these on the chance of their use. GNU Readline is also under the GPL.
_UNUSED_MODULES = ["lxml.objectify", "PIL._avif", "PIL._webp", "readline", "tkinter"]
_QT_PLUGIN = re.compile(r"PySide6/(?:Qt/)?plugins/(.*)")
_WANTED_PLUGIN = re.compile(
    r"platforms/(lib)?q(windows|cocoa|xcb|wayland|offscreen)"
    r"|(iconengines|imageformats)/(lib)?q(svg|ico\.|jpeg)"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|platformthemes/libqxdg"
    r"|wayland-(shell-integration/libxdg|decoration-client/)"
)
_UNUSED_FILE = re.compile(
    r"PySide6/(Qt/)?translations/|opengl32sw\.dll|mpl-data/sample_data/"
    r"|dukpy/jsmodules/"  # Compilers for other languages. A proxy's script needs none.
    r"|direct_url\.json"  # It names the folder that the bundle was built from.
)


def unused_modules() -> list[str]:
    """A part of Qt, SciPy or statsmodels is unused if nothing that MHzPop imports loads it."""
    loaded = _loaded_by(_import_statements())
    parts = [
        f"{package}.{part.name}"
        for package in ("PySide6", "scipy", "statsmodels")
        for part in pkgutil.iter_modules(import_module(package).__path__)
        if part.name.startswith("Qt") or (package != "PySide6" and part.ispkg)
    ]
    others = [package for package, needed in installed_packages().items() if not needed]
    unused = [part for part in parts if part not in loaded]
    return [*_UNUSED_MODULES, *others, *unused]


def without_unused_files(entries: list[Entry]) -> list[Entry]:
    """Drop the Qt plug-ins that the window never loads, and the libraries that only they need."""
    binaries = {Path(to).name: source for to, source, kind in entries if kind in _BINARY_KINDS}
    unused = {entry for entry in entries if _is_unused(Path(entry[0]).as_posix())}
    suspects = _with_libraries((Path(place).name for place, _, _ in unused), binaries)
    dropped = suspects - _with_libraries(binaries.keys() - suspects, binaries)
    return [
        entry for entry in entries if entry not in unused and Path(entry[0]).name not in dropped
    ]


def strip_debugging_symbols(folder: Path) -> None:
    """Some Linux libraries are mostly these. Those in a wheel's .libs can break if stripped."""
    if sys.platform != "linux":
        return
    for path in folder.rglob("*.so*"):
        plain = path.is_file() and not path.is_symlink() and path.parent.suffix != ".libs"
        if plain and b".debug_info" in path.read_bytes():
            subprocess.run(["strip", "--strip-debug", path], check=True)


def _is_unused(place: str) -> bool:
    if plugin := _QT_PLUGIN.match(place):
        return not _WANTED_PLUGIN.match(plugin[1])
    return bool(_UNUSED_FILE.search(place))


def _with_libraries(names: Iterable[str], binaries: dict[str, str]) -> set[str]:
    """These binaries, and all those that they link to."""
    from PyInstaller.depend.bindepend import get_imports

    spelling = {name.lower(): name for name in binaries}  # Windows ignores case.
    found, waiting = set(), list(names)
    while waiting:
        name = spelling.get(waiting.pop().lower())
        if name and name not in found:
            found.add(name)
            linked = get_imports(binaries[name])
            waiting += [Path(library).name for library, _ in linked]
    return found


def _import_statements() -> list[str]:
    """Every import of a dependency in MHzPop's source, including those inside functions."""
    statements = set()
    for path in own_files():
        for node in ast.walk(ast.parse(path.read_bytes())) if path.suffix == ".py" else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                statement = ast.unparse(node)
                if installed_packages().get(re.split(r"[ .,]", statement)[1]):
                    statements.add(statement)
    return sorted(statements)


def _loaded_by(statements: list[str]) -> set[str]:
    script = "\n".join([*statements, "import sys", "print(*sys.modules)"])
    command = [sys.executable, "-"]
    return set(subprocess.check_output(command, input=script, text=True, cwd=ROOT).split())
