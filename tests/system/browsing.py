"""What the browser tests share."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe


def downloaded(page, control):
    with page.expect_download() as event:
        control.click()
    return Path(event.value.path()).read_text(encoding="utf-8")


def serious_faults(page):
    violations = Axe().run(page).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    return [(v["id"], v["nodes"][0]["html"]) for v in serious]
