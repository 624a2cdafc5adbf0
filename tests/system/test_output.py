"""Standard output as Windows sets it up: a code page, and every line end translated."""

import json
import subprocess
import sys

import pytest

from tests.peers import ROOT
from tests.processes import environment

AS_ON_WINDOWS = """
import io, sys
class Output(io.TextIOWrapper):
    isatty = lambda self, answer=sys.argv.pop(1) == "terminal": answer
sys.stdout = Output(sys.stdout.detach(), "cp1252", newline="\\r\\n")
from doems_site.cli import main
main()
"""
DESIGN = ["design", "-p", "2", "--names", "NFκB,Zoë", "--monomials", "x1*x2"]


@pytest.fixture
def output(tmp_path):
    def run(destination, *arguments, input=None):
        command = [sys.executable, "-c", AS_ON_WINDOWS, destination, *map(str, arguments)]
        settings = environment(tmp_path)
        return subprocess.check_output(command, cwd=ROOT, env=settings, input=input)

    return run


def test_a_redirected_file_is_utf_8_with_single_line_ends(output):
    sheet = output("file", *DESIGN, "--format", "csv")
    assert "NFκB,Zoë" in sheet.decode()
    assert b"\r\r" not in sheet
    table = "NFκB,B,B_next\n0,0,0\n1,0,1\n".encode()
    assert ">NFκB<" in output("file", "fit", "-", "--format", "svg", input=table).decode()


def test_a_redirected_backup_is_the_backup(output, tmp_path):
    entry = {"classlabel": "2.2.1.1", "title": "ΔNp63 → é"}
    (tmp_path / "in.json").write_text(json.dumps({"format": 1, "annotations": [entry]}))
    output("file", "import_annotations", tmp_path / "in.json")
    assert entry["title"].encode() in output("file", "export_annotations")


def test_a_terminal_gets_what_it_can_show(output):
    assert "NF\\u03baB, Zoë" in output("terminal", *DESIGN).decode("cp1252")
