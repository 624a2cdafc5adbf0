"""The reading options that pass from a round to its study, and from the study to later rounds."""

from collections.abc import Mapping

from doems.rounds.study import SCALE_OPTIONS, Round, Study
from doems.rounds.uploads import Upload


def scale_of(study: Study) -> dict[str, str]:
    """The options that say what the values in the study's next file mean."""
    scale = {name: study.settings[name] for name in SCALE_OPTIONS if study.settings.get(name)}
    # The study's thresholds may name nodes that a file lacks. Any will do, as values are kept.
    if study.rounds and scale.pop("thresholds", ""):
        scale.setdefault("discretise", "2")
    return scale


def needed_settings(study: Study, given: Round) -> dict[str, str]:
    """What a round's values were read with, and this study does not say."""
    has_thresholds = "thresholds" in study.settings | given.settings
    needed = {"over"} if has_thresholds else {"over", "discretise"}
    lacking = needed - study.settings.keys()
    return {name: text for name, text in given.options.items() if name in lacking}


def lasting_options(options: Mapping[str, str]) -> tuple[str, ...]:
    """The names of the reading options that hold for a whole study, given that it has these."""
    # Over the reals the joined table keeps the factors' words, and so needs their order.
    return (*SCALE_OPTIONS, "levels") if options.get("over") == "reals" else SCALE_OPTIONS


def settings_from(study: Study, upload: Upload, given: Mapping[str, str]) -> dict[str, str]:
    """The options of a file that hold for the whole study, apart from those that came from it."""
    lasting = lasting_options(upload.options)
    inherited = scale_of(study)
    return {
        name: text
        for name, text in upload.options.items()
        if name in lasting
        and (given.get(name) or (name in SCALE_OPTIONS and name not in inherited))
    }
