"""Points, monomials, polynomials, orders and linear algebra over GF(p), with their notation."""

from doems._kernels.jit import Array
from doems.algebra import linear
from doems.algebra.dependencies import (
    combinations,
    cost_of,
    dependencies,
    level_bits,
    modular_dependencies,
)
from doems.algebra.distance import SetDistance, distance_of
from doems.algebra.lexicographic import (
    all_points,
    decode,
    distinct_rows,
    encode,
    ranges,
    row_keys,
    row_order,
    subsets,
)
from doems.algebra.linear import evaluate, evaluate_exactly, rank
from doems.algebra.logic import SYMBOLS, WORDS, Clause, clauses_of, short_rule, spell
from doems.algebra.monomial_orders import Order, order_matrix
from doems.algebra.monomials import (
    Monomial,
    MonomialSet,
    closure,
    corners,
    largest_divisors,
    presorted,
)
from doems.algebra.names import (
    Names,
    default_names,
    join_names,
    known_name,
    misplaced_names,
    node_names,
    split_names,
)
from doems.algebra.notation.factors import LevelsLike, parse_factors
from doems.algebra.notation.point_lists import are_levels, parse_points, split_points
from doems.algebra.notation.quoting import (
    Quoted,
    TypedText,
    check_packed_points,
    digits_meant,
    number_of,
    quoted,
)
from doems.algebra.notation.ranges import parse_range, range_texts
from doems.algebra.notation.setting_text import ANY, THE_REST, Setting
from doems.algebra.notation.settings import (
    LevelsByName,
    SettingsLike,
    has_only,
    in_turn,
    parse_settings,
    read_setting,
    read_settings,
)
from doems.algebra.notation.terms import parse_monomials, parse_polynomials
from doems.algebra.notation.wildcards import matching, parse_patterns
from doems.algebra.points import (
    Point,
    PointSet,
    as_array,
    check_point,
    expect_points,
    from_array,
    point_text,
)
from doems.algebra.polynomials import (
    GroebnerBasis,
    Polynomial,
    from_texts,
    signed_terms,
    variables_of,
    write,
    written_bases,
)
from doems.algebra.rationals import (
    RationalPointSet,
    reductions,
    residues,
    whole_levels,
    with_levels,
)
from doems.algebra.sequences import LazySequence
from doems.algebra.tables import VERBS, Box, Sign, boxes_of, signs_of, table_of_levels

__all__ = [
    "ANY",
    "SYMBOLS",
    "THE_REST",
    "VERBS",
    "WORDS",
    "Array",
    "Box",
    "Clause",
    "GroebnerBasis",
    "LazySequence",
    "LevelsByName",
    "LevelsLike",
    "Monomial",
    "MonomialSet",
    "Names",
    "Order",
    "Point",
    "PointSet",
    "Polynomial",
    "Quoted",
    "RationalPointSet",
    "SetDistance",
    "Setting",
    "SettingsLike",
    "Sign",
    "TypedText",
    "all_points",
    "are_levels",
    "as_array",
    "boxes_of",
    "check_packed_points",
    "check_point",
    "clauses_of",
    "closure",
    "combinations",
    "corners",
    "cost_of",
    "decode",
    "default_names",
    "dependencies",
    "digits_meant",
    "distance_of",
    "distinct_rows",
    "encode",
    "evaluate",
    "evaluate_exactly",
    "expect_points",
    "from_array",
    "from_texts",
    "has_only",
    "in_turn",
    "join_names",
    "known_name",
    "largest_divisors",
    "level_bits",
    "linear",
    "matching",
    "misplaced_names",
    "modular_dependencies",
    "node_names",
    "number_of",
    "order_matrix",
    "parse_factors",
    "parse_monomials",
    "parse_patterns",
    "parse_points",
    "parse_polynomials",
    "parse_range",
    "parse_settings",
    "point_text",
    "presorted",
    "quoted",
    "range_texts",
    "ranges",
    "rank",
    "read_setting",
    "read_settings",
    "reductions",
    "residues",
    "row_keys",
    "row_order",
    "short_rule",
    "signed_terms",
    "signs_of",
    "spell",
    "split_names",
    "split_points",
    "subsets",
    "table_of_levels",
    "variables_of",
    "whole_levels",
    "with_levels",
    "write",
    "written_bases",
]
