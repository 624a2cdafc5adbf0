"""Linear shifts, and the classes of data sets that they make."""

from doems.classes.equivalence import EquivalenceClass, equivalence_class, find_shift, locate
from doems.classes.families import family_of, generating_renamings
from doems.classes.labels import label_of, points_of, split_label, subset_rank
from doems.classes.representatives import class_sizes, find_representatives
from doems.classes.shifts import LinearShift, column_size, distinct_images, linear_shift_matrix

__all__ = [
    "EquivalenceClass",
    "LinearShift",
    "class_sizes",
    "column_size",
    "distinct_images",
    "equivalence_class",
    "family_of",
    "find_representatives",
    "find_shift",
    "generating_renamings",
    "label_of",
    "linear_shift_matrix",
    "locate",
    "points_of",
    "split_label",
    "subset_rank",
]
