"""Cells that tell a time."""

import re
from collections.abc import Sequence
from datetime import datetime
from math import gcd

from doems.reading.patterns import UNITS
from doems.reading.values import number_in, number_text

STEADY = "steady"
_WITH_UNIT = re.compile(r"([^\W\d]*)[ _]?([-+]?[0-9.,]+)[ _]?([^\W\d]*)")
_CLOCK = re.compile(r"(?:([0-9]{1,5}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")
_UNITS_OF_TIME = re.compile(r"|clock|date|t|tp|time|t?(s|sec|min|h|hr|hour|d|day|week|hpf|dpf)s?")


def is_steady(cell: str) -> bool:
    return cell.lower() in (STEADY, "steady state", "steady-state")


def time_in(cell: str) -> tuple[float | None, str]:
    """The time and its unit."""
    if (number := number_in(cell)) is not None:
        return number, ""
    if len(cell) > 100:
        return None, ""
    if match := _WITH_UNIT.fullmatch(cell):
        return number_in(match[2]), (match[1] + match[3]).lower()
    if match := _CLOCK.fullmatch(cell):
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return ((24 * days + hours) * 60 + minutes) * 60 + seconds, "clock"
    try:
        moment = datetime.fromisoformat(cell).replace(tzinfo=None)
    except ValueError:
        return None, ""
    return (moment - datetime.min).total_seconds(), "date"


def in_one_unit(cells: list[str]) -> list[str]:
    """Times from sample names, where 30min stands beside 2h, and 0p5h is half an hour."""
    found = {}
    for cell in set(cells):
        if match := re.fullmatch(r"([a-z]*)[ _]?(-?\d+(?:[.p]\d+)?)[ _]?([a-z]*)", cell.lower()):
            found[cell] = float(match[2].replace("p", ".")), match[3] or match[1]
    units = {unit for time, unit in found.values() if time}
    if len(units) > 1 and units <= UNITS.keys():
        least = min(sorted(units), key=UNITS.__getitem__)
        found = {
            c: (t * UNITS.get(unit, 0) / UNITS[least], least) for c, (t, unit) in found.items()
        }
    texts = {c: number_text(round(t, 6)) + unit * (unit in UNITS) for c, (t, unit) in found.items()}
    return [texts.get(cell, cell) for cell in cells]


def are_accessions(cells: Sequence[str]) -> bool:
    """Whether these whole numbers identify samples. Unlike times, they begin far from 0."""
    if not cells or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    lowest, highest = min(map(int, cells)), max(map(int, cells))
    are_years = 1500 < lowest <= highest < 2100
    # Times that begin late are at least round numbers, and go on for a good while.
    could_be_times = gcd(*map(int, cells)) > 1 and lowest <= 5 * (highest - lowest)
    return lowest >= 10_000 or (lowest > 100 and not (could_be_times or are_years))


def count_times(cells: Sequence[str]) -> int:
    """How many different times the cells hold, if they only rise or start again; else 0."""
    times: list[float] = []
    for cell in cells:
        time, unit = time_in(cell)
        # S1 and D1 are more often a sample and a donor than a second and a day.
        if time is None or not _UNITS_OF_TIME.fullmatch(unit) or re.match(r"[SDHsh]_?\d", cell):
            return 0
        if times and not (time > times[-1] or time == times[0] < times[-1]):
            return 0
        times.append(time)
    return len(set(times))
