"""The manual's examples give what it prints."""

import doctest
import re
import shlex
import shutil

import doems
from tests.networks import bnet_network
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
    assert ran == 8
    planned = (tmp_path / "next-round.csv").read_text().splitlines()
    filled = (EXAMPLES / "simulated-round-2.csv").read_text().splitlines()
    assert all(b.startswith(a.rstrip(",")) for a, b in zip(planned, filled, strict=True))


def test_the_tutorial_ends_at_the_true_rules():
    network = bnet_network((EXAMPLES / "simulated-measurements.bnet").read_text())
    found = doems.infer(doems.read_experiments(EXAMPLES / "simulated-round-2.csv", discretise=2))
    assert all(network.is_rule(k, node.rules[0].polynomial) for k, node in enumerate(found.nodes))


def test_the_python_examples():
    results = doctest.testfile(str(ROOT / "docs" / "reference.md"), module_relative=False)
    assert (results.failed, results.attempted) == (0, 11)
