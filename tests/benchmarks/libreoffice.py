"""How long LibreOffice takes over a hard recalculation, timed inside it by a macro."""

import shutil
import subprocess
from xml.sax.saxutils import escape

MACRO = """
Sub Main
    Dim hidden(0) As New com.sun.star.beans.PropertyValue
    hidden(0).Name = "Hidden" : hidden(0).Value = True
    book = StarDesktop.loadComponentFromURL("{workbook}", "_blank", 0, hidden())
    Open "{times}" For Output As #1
    For run = 1 To {runs}
        start = GetSystemTicks()
        book.calculateAll()
        Print #1, GetSystemTicks() - start
    Next
    Close #1
    book.close(True)
End Sub
"""
MODULE = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
    'script:language="StarBasic">{}</script:module>'
)


def recalculation_times(workbook, runs):
    """Seconds for each run, without loading; empty if LibreOffice is not installed."""
    if not (program := shutil.which("soffice")):
        return []
    profile, times = workbook.with_name("profile"), workbook.with_name("times.txt")
    command = [program, f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    subprocess.run([*command, "--terminate_after_init"], check=True, capture_output=True)
    macro = MACRO.format(workbook=workbook.as_uri(), times=times.as_uri(), runs=runs)
    (profile / "user/basic/Standard/Module1.xba").write_text(MODULE.format(escape(macro)))
    run = [*command, "macro:///Standard.Module1.Main"]
    subprocess.run(run, check=True, capture_output=True, timeout=3600)
    return [int(line) / 1000 for line in times.read_text().split()]
