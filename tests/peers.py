"""Results and programs that we did not write."""

import csv
import gzip
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from doems.algebra.monomials import MonomialSet
from doems.algebra.names import default_names
from doems.algebra.notation.terms import parse_monomials

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
REFERENCE = ROOT / "tests" / "reference"

FANS = json.loads(gzip.decompress((REFERENCE / "fans.json.gz").read_bytes()))
CLASS_COUNTS = json.loads((REFERENCE / "class_counts.json").read_text())
with gzip.open(REFERENCE / "catalogue.tsv.gz", "rt") as file:
    CATALOGUE = list(csv.DictReader(file, delimiter="\t"))
SERIES = {"cortical-area": 7, "fission-yeast": 38, "mammalian-cell-cycle": 147, "lac-operon": 8}


def program(*names):
    """The path of the first of these programs that is installed; the test is skipped if none is."""
    for name in names:
        if path := shutil.which(name):
            return path
    pytest.skip(f"{names[0]} is not installed")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def gfan_leading_terms(script, n):
    """The leading terms of each Gröbner basis that Gfan finds."""
    return leading_terms_in(run(program("gfan"), "_bases", "-g", input=script), n)


def leading_terms_in(output, n):
    found = []
    for basis in re.findall(r"\{([^{}]+)\}", output):
        leading = (re.split("[-+]", polynomial.strip())[0] for polynomial in basis.split(","))
        found.append(MonomialSet(parse_monomials(",".join(leading), default_names(n))))
    return sorted(found)


def macaulay2(script, folder):
    (folder / "script.m2").write_text(script, encoding="utf-8")
    return run(program("M2"), "--script", "script.m2", cwd=folder)
