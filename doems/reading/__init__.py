"""One reader for users' tables: bytes → rows of cells → header and columns → experiments."""

from doems.reading.evidence import MISSING, Transitions, fingerprint, transitions_of
from doems.reading.experiments import (
    Experiments,
    check_file_size,
    experiments_in,
    observations_of,
    parse_experiments,
    read_experiments,
    sheet_of,
)

__all__ = [
    "MISSING",
    "Experiments",
    "Transitions",
    "check_file_size",
    "experiments_in",
    "fingerprint",
    "observations_of",
    "parse_experiments",
    "read_experiments",
    "sheet_of",
    "transitions_of",
]
