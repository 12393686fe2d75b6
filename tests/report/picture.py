"""Saves the sweep as a PNG, as the report draws it. docs/reports.md has the command."""

import base64
import sys
import tempfile
from pathlib import Path

from report import chromium
from report.runs import SWEEP, nmsim

_TRIM = """
const figure = byId("sweep");
figure.style.cssText = "width: max-content; padding: 8px 14px; background: white";
const { x, y, width, height } = figure.getBoundingClientRect();
return { x, y, width, height, scale: 1 };
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch, "run")
        nmsim("run", SWEEP, "--out", run)
        nmsim("report", run, "--order", "p")
        with chromium.start(Path(scratch, "profile")) as browser:
            chromium.resize(browser, 1480, 1200, scale=1.5)
            browser.get((run / "report.html").as_uri())
            clip = browser.execute_script(_TRIM)
            shot = browser.execute_cdp_cmd("Page.captureScreenshot", {"clip": clip})
    Path(sys.argv[1]).write_bytes(base64.b64decode(shot["data"]))
