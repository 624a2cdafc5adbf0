"""Installs DoEMS with the oldest dependencies that pyproject.toml allows, and starts the site.

Usage, from the project's folder: python .ci/lowest.py FOLDER SOURCE, where pip installs SOURCE.
"""

import json
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

from tests.processes import doems, serving

PAGES = [
    "/",
    "/query/?p=2&n=3",
    "/class/2.3.5.6/",
    "/statistics/",
    "/help/",
    "/admin/login/",
    "/api/v1/openapi.json",
    "/analyze/?points=000+011+101+110",
    "/analyze/?points=000+011+101+110&over=reals",
    "/fit/?example=lac-operon",
]


def lowest_versions() -> list[str]:
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [
        f"{needed.name}=={bound.version}"
        for needed in map(Requirement, project["dependencies"])
        for bound in needed.specifier
        if bound.operator == ">="
    ]


def main(folder: Path, source: str) -> None:
    venv.create(folder, with_pip=True)
    install = [folder / "bin/pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "--no-compile", source, *lowest_versions()], check=True)
    data, installed = folder / "data", {"program": [folder / "bin/doems"], "cwd": folder}
    doems(data, "check", **installed)
    with serving(data, "--workers", 1, **installed) as server:
        assert json.loads(server.text("/health"))["status"] == "ok"
        for page in PAGES:
            server.text(page)
        assert "Traceback" not in server.log.read_text(), server.log.read_text()
    print("The site runs at all lower bounds.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
