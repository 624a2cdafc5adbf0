"""The manual's examples give what it prints."""

import doctest
import re
import shlex
import shutil

import doems
from tests.peers import EXAMPLES, ROOT, run
from tests.processes import MANAGE, environment


def test_the_tutorials_commands(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    tutorial, ran = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"), 0
    for block in re.findall(r"```console\n(.*?)```", tutorial, re.DOTALL):
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            line = command.replace("doems", shlex.join(MANAGE), 1)
            printed = run("sh", "-c", line, cwd=tmp_path, env=environment(tmp_path / "data"))
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                printed
            )
            ran += 1
    assert ran == 9
    planned = (tmp_path / "next-round.csv").read_text().splitlines()
    filled = (EXAMPLES / "screen-round-2.csv").read_text().splitlines()
    assert len(planned) == len(filled)
    assert all(a.startswith(b) for a, b in zip(planned[:21], filled[:21], strict=True))


def test_the_tutorials_second_round_settles_the_open_direction():
    first, second = (
        doems.infer(doems.read_experiments(EXAMPLES / name, discretise=2))
        for name in ("screen.csv", "screen-round-2.csv")
    )
    assert [set(pair.nodes) for pair in first.undirected] == [{"Gata6", "Sox17"}]
    assert not second.undirected
    assert "Gata6 activates Sox17" in [str(e) for e in second.edges if e.probability > 0.9]


def test_the_python_examples():
    results = doctest.testfile(str(ROOT / "docs" / "reference.md"), module_relative=False)
    assert (results.failed, results.attempted) == (0, 16)
