"""The pins on each kind of machine. `.ci/wheels` asks the package index for their wheels."""

import tomllib

import pytest
from packaging.requirements import Requirement

from tests.peers import ROOT

MACHINES = [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")]


def applying(lines, system, processor):
    machine = {"sys_platform": system, "platform_machine": processor}
    parsed = [Requirement(line) for line in lines if not line.startswith("#")]
    return [needed for needed in parsed if not needed.marker or needed.marker.evaluate(machine)]


@pytest.mark.parametrize("machine", MACHINES)
def test_each_machine_gets_one_pin_that_the_package_accepts(machine):
    pins = applying((ROOT / "requirements.txt").read_text("utf-8").splitlines(), *machine)
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needs = applying(project["dependencies"], *machine)
    assert all(versions[needed.name] in needed.specifier for needed in needs)
    capped = any(needed.name == "numba" and "0.63" not in needed.specifier for needed in needs)
    assert capped == (machine == ("darwin", "x86_64"))
    assert ("tzdata" in versions) == (machine[0] == "win32")
