"""Each output's own data: the inputs at which it is known, and its level there."""

from doems.algebra import Point, point_text
from doems.errors import InputError
from doems.reading import Experiments, observations_of
from doems.wording import listing, rows_text


def data_by_output(
    experiments: Experiments, drop_conflicts: bool, notices: list[str]
) -> dict[str, dict[Point, int]]:
    if not experiments.outputs:
        raise InputError(
            "The table has no outputs. Name output columns like A' or A_next, choose them by "
            "name, or add a time column."
        )
    observations, output_notices = observations_of(experiments)
    notices += output_notices
    data = {}
    for place, name in enumerate(experiments.outputs):
        seen: dict[Point, tuple[int, int]] = {}
        conflicting = set()
        for row, point, outputs in observations:
            if (level := outputs[place]) is None:
                continue
            first_level, first_row = seen.setdefault(point, (level, row))
            if first_level != level and not drop_conflicts:
                raise InputError(
                    f"Rows {first_row} and {row} have the same input, "
                    f"{point_text(point, experiments.points.p)}, but {name} becomes {first_level} "
                    f"after one and {level} after the other. Correct them, or choose to drop "
                    "conflicting rows. If a node was knocked out, name it in a “knockout” column."
                )
            if first_level != level:
                conflicting.add(point)
        if conflicting:
            rows = [row for row, point, _ in observations if point in conflicting]
            notices.append(
                f"Dropped for {name} only, as their outputs conflict: {rows_text(rows)}."
            )
        if kept := {point: level for point, (level, _) in seen.items() if point not in conflicting}:
            data[name] = kept
    if unfitted := [name for name in experiments.outputs if name not in data]:
        notices.append(f"Not fitted, for lack of any usable output: {listing(unfitted, 32)}.")
    if not data:
        raise InputError("No output is left to fit: every output cell is empty or was dropped.")
    return data
