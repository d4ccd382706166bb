"""`python -m tools.bundle.check [ZIP]`: use the Linux bundle as someone with no Python would.

It needs unzip, Xvfb, xdotool and ImageMagick, and leaves pictures of the window beside the zip.
"""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from app.cli import COMMANDS
from app.gui.pages import PAGES
from app.writers.export import TABLES
from db.schema import FORMATS
from tools.bundle import NAME, ROOT, VERSION, ZIP

LARGEST_ZIP = 150_000_000
_STUDY = "sample.mhzpop"


class BundleCheck:
    def __init__(self, archive: Path, scratch: Path) -> None:
        subprocess.run(["unzip", "-q", archive, "-d", scratch / "my programs"], check=True)
        self.bundle, self.folder = scratch / "my programs" / NAME, scratch
        self.pictures = archive.with_suffix("")
        # PATH names an empty folder, because with no PATH a default one is searched.
        (scratch / "empty").mkdir()
        self.environment = {"HOME": str(scratch / "home"), "PATH": str(scratch / "empty")}

    def files(self) -> None:
        for page in (ROOT / "docs").rglob("*.*"):
            copy = self.bundle / "_internal" / "app" / "manual" / page.relative_to(ROOT / "docs")
            assert copy.is_file(), f"The manual lacks {page.name}."
        assert "CC BY 4.0" in (self.bundle / "NOTICES.txt").read_text("utf-8")
        assert (self.bundle / "licences" / "Qt" / "LGPL-3.0.txt").is_file()

    def commands(self) -> None:
        assert VERSION in self._run("--version")
        for name in COMMANDS:
            self._run(name, "--help")
        self._run("new", _STUDY, "--sample")
        self._same_as_source("estimate", _STUDY, "--json")

    def exports(self) -> None:
        wanted = [[name] for name in ("all.xlsx", "report.docx", "scenario.toml", "table.csv")]
        wanted += [[f"{table}.csv", "--table", table] for table in TABLES if table != "scenario"]
        wanted += [["deals.xlsx", "--table", "deals"]]
        for args in wanted:
            self._run("export", _STUDY, *args)
            assert (self.folder / args[0]).stat().st_size, f"{args[0]} is empty."
        self._run("new", "empty.mhzpop")
        self._run("import", "empty.mhzpop", "deals.xlsx", "reference.csv", "scenario.toml")

    def analyses(self) -> None:
        for analysis in ("trend", "regression"):  # They use SciPy and statsmodels.
            self._same_as_source("analyse", _STUDY, analysis, "--json")

    def older_format(self) -> None:
        stored = sorted((ROOT / "tests" / "db" / "formats").glob("*.mhzpop"))
        study = shutil.copyfile(stored[0], self.folder / "old.mhzpop")
        self._same_as_source("export", study.name, "-", "--table", "deals")
        migrated = any(self.folder.rglob("*-format-*.mhzpop"))
        assert migrated == (len(FORMATS) > 1), "The study was not brought up to date."
        if not migrated:
            print("  There is only one format, so nothing was migrated.")

    def proxy_script(self) -> None:
        """The server and the proxy are both a port of our own, on which nothing listens."""
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            address = f"127.0.0.1:{unused.getsockname()[1]}"
            script = self.folder / "office.pac"
            script.write_text(f'function FindProxyForURL(url, host) {{ return "PROXY {address}" }}')
            settings = {
                "MHZPOP_WORLD_BANK_URL": f"http://{address}",
                "MHZPOP_PROXY_SCRIPT": str(script),
            }
            command = [str(self.bundle / "mhzpop"), "download", str(self.folder / _STUDY)]
            done = subprocess.run(
                command, env=self.environment | settings, capture_output=True, timeout=600
            )
        assert f"The proxy {address}" in done.stderr.decode(), done.stderr.decode()

    def window(self) -> None:
        self.pictures.mkdir(exist_ok=True)
        with _display() as display, self._window_on(display) as process:
            window = _xdotool(display, "search", "--sync", "--onlyvisible", "--name", "Sample")
            _xdotool(display, "windowfocus", "--sync", window.split()[0])
            for number, title in enumerate(PAGES, 1):
                _xdotool(display, "key", f"ctrl+{number}")
                self._photograph(display, title, process)
            _xdotool(display, "key", "F1")
            _xdotool(display, "search", "--sync", "--onlyvisible", "--name", "MHzPop manual")
            self._photograph(display, "Manual", process)
            loaded = Path(f"/proc/{process.pid}/maps").read_text()
            assert "python" not in "".join(
                line for line in loaded.splitlines() if str(self.folder) not in line
            ), "The window has loaded part of this machine's Python."

    @contextmanager
    def _window_on(self, display: str) -> Iterator["subprocess.Popen[bytes]"]:
        environment = self.environment | {"DISPLAY": display}
        program = self.bundle / "mhzpop-window"
        with subprocess.Popen([program], env=environment, cwd=self.folder) as process:
            try:
                yield process
            finally:
                process.kill()

    def _photograph(self, display: str, title: str, process: "subprocess.Popen[bytes]") -> None:
        _wait_until_idle(process.pid)
        picture = self.pictures / f"{title}.png"
        subprocess.run(["import", "-display", display, "-window", "root", picture], check=True)
        assert process.poll() is None, f"The window ended at {title}."
        self._check_log()

    def _run(self, *args: str) -> str:
        command = [str(self.bundle / "mhzpop"), *args]
        done = subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, timeout=600
        )
        self._check_log()
        assert done.returncode == 0, f"mhzpop {' '.join(args)}\n{done.stderr.decode()}"
        return done.stdout.decode()

    def _same_as_source(self, *args: str) -> None:
        found = self._run(*args)
        environment = self.environment | {"PYTHONPATH": str(ROOT)}
        command = [sys.executable, "-m", "app", *args]
        done = subprocess.run(command, env=environment, cwd=self.folder, capture_output=True)
        assert found and found == done.stdout.decode(), f"“{' '.join(args)}” differs from source."

    def _check_log(self) -> None:
        for log in (self.folder / "home").rglob("errors.log"):
            raise AssertionError(log.read_text("utf-8"))


@contextmanager
def _display() -> Iterator[str]:
    """A display of our own, on whichever number is free."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen([*command, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def _xdotool(display: str, *args: str) -> str:
    environment = os.environ | {"DISPLAY": display}
    return subprocess.check_output(["xdotool", *args], env=environment, text=True, timeout=180)


def _wait_until_idle(pid: int) -> None:
    """Until it uses next to no processor time for a second, however busy the machine is."""
    before = -100
    for _ in range(180):
        ticks = sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15]))
        if ticks - before <= 2:
            return
        before = ticks
        time.sleep(1)
    raise AssertionError("The window is still busy after three minutes.")


def main(archive: Path) -> None:
    assert archive.stat().st_size < LARGEST_ZIP, f"{archive.name} is too large."
    with TemporaryDirectory() as scratch:
        check = BundleCheck(archive, Path(scratch))
        steps = check.files, check.commands, check.exports, check.analyses, check.older_format
        for step in (*steps, check.proxy_script, check.window):
            print(f"Checking the {step.__name__.replace('_', ' ')}.", flush=True)
            step()
    print(f"The bundle works. Pictures of its window are in {check.pictures}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute() if sys.argv[1:] else ZIP)
