"""The manual's examples give what it prints."""

import doctest
import re
import shlex
import shutil

from tests.peers import EXAMPLES, ROOT, run
from tests.processes import MANAGE, environment


def test_the_tutorials_commands(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    tutorial, ran = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"), 0
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", tutorial, re.DOTALL):
        if kind == "csv":
            assert re.sub(r",,,\d", ",,,", block) == (tmp_path / "sheet.csv").read_text()
            (tmp_path / "measured.csv").write_text(block)
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            line = command.replace("doems", shlex.join(MANAGE), 1)
            printed = run("sh", "-c", line, cwd=tmp_path, env=environment(tmp_path / "data"))
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                printed
            )
            ran += 1
    assert ran == 9


def test_the_python_examples():
    results = doctest.testfile(str(ROOT / "docs" / "reference.md"), module_relative=False)
    assert (results.failed, results.attempted) == (0, 8)
