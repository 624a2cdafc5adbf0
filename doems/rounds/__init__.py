"""A campaign's tables, round by round, joined so that each experiment counts once.

`with_round` reads a file in the `ways` that might fit, lays it out under the study's `titles`,
finds the rows that it `repeats`, and ends by `joining` the rest. `without_round` adds the later
rounds again.
"""

from doems.rounds.adding import recounted, with_options, with_round
from doems.rounds.columns import RESPONSE
from doems.rounds.joined_table import experiments_of
from doems.rounds.removing import without_round
from doems.rounds.size import size_beyond
from doems.rounds.study import SCALE_OPTIONS, Round, Study
from doems.rounds.study_file import is_study_file, study_in, study_text

__all__ = [
    "RESPONSE",
    "SCALE_OPTIONS",
    "Round",
    "Study",
    "experiments_of",
    "is_study_file",
    "recounted",
    "size_beyond",
    "study_in",
    "study_text",
    "with_options",
    "with_round",
    "without_round",
]
