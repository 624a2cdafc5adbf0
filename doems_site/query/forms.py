"""The query form, behind the results page, the CSV routes and the JSON routes."""

from collections.abc import Callable
from typing import Any

from django import forms

import doems
from bases.search.criteria import Criteria
from bases.search.matches import Matches, search
from doems import InputError, MonomialSet, PointSet, Polynomial
from doems.algebra import (
    check_point,
    closure,
    default_names,
    parse_monomials,
    parse_points,
    parse_polynomials,
    parse_range,
)
from doems.classes import split_label
from doems.errors import excerpt
from doems.limits import MAX_M, check_limits
from doems_site.rendering.forms import Form, number_field, text_field

# Queries take no slot, so their work is bounded instead.
_CLASS_BUDGET = doems.Budget(seconds=0.5)
_MOST_TERMS = 600
_GLOSSARY = {
    "p": "level",
    "n": "level",
    "m": "data-set",
    "monomials": "interaction",
    "num_bases": "fan",
    "dataset": "data-set",
    "representative": "representative",
    "classlabel": "label",
    "size": "class",
    "family": "family",
    "staircase": "staircase",
    "basis": "model-basis",
    "always": "fan",
    "full_rank": "identifiable",
    "leading_terms": "leading-terms",
    "groebner": "groebner-basis",
}


def _yes_or_no(label: str, help_text: str) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        help_text=help_text,
        choices=[("", "either"), ("yes", "yes"), ("no", "no")],
        required=False,
        error_messages={"invalid_choice": "Use yes or no."},
    )


class QueryForm(Form):
    p = number_field("Levels, p", "A prime: 2 for off and on.", required=True)
    n = number_field("Nodes, n", "Written x1 to xn.", required=True)
    m = text_field("Experiments, m", "A number or a range.", "5 or 2-4")
    monomials = text_field("Interactions", "One basis holds them all.", "x1*x2")
    num_bases = text_field("Number of bases", "A number or a range.", "1")
    dataset = text_field("Data set", "Exactly this data set.", "000 001 110")
    representative = _yes_or_no("Representative", "Of its class: yes or no.")
    classlabel = text_field("Class label", "Exactly this class.", "2.3.5.6")
    size = text_field("Class size", "A number or a range.", "8")
    basis = text_field("Model basis", "Exactly this basis.", "1, x1, x2")
    leading_terms = text_field("Leading terms", "One basis has them all.", "x1*x3, x2^2")
    groebner = text_field("Gröbner basis", "Polynomials, all in one.", "x1*x2+x3")
    always = text_field("In every basis", "Every basis holds them.", "x1*x2")
    full_rank = text_field("Full rank", "They can be fitted together.", "x1*x2, x3")
    staircase = _yes_or_no("Staircase", "The class holds one.")
    family = text_field("Family", "All renamings of this class.", "2.3.5.6")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, entry in _GLOSSARY.items():
            self.fields[name].glossary = entry  # type: ignore[attr-defined]

    def filters(self) -> dict[str, str]:
        """The parameters that were given, as typed."""
        return {name: self.data[name] for name in self.fields if self.data.get(name)}

    def matches(self) -> Matches | None:
        """None if the form has errors."""
        if self.is_valid():
            with self.blaming(None):
                return search(self.criteria)
        return None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        with self.blaming("p"):
            check_limits(data.get("p", 2), data.get("n", 1))
        if "p" not in data or "n" not in data:
            return data
        self.space = p, n = data["p"], data["n"]
        self.classes: list[PointSet] = []
        readers: dict[str, Callable[[str], Any]] = {
            "m": self._sizes,
            "num_bases": parse_range,
            "size": parse_range,
            "dataset": self._dataset,
            "representative": lambda text: text == "yes",
            "classlabel": self._classlabel,
            "family": self._class_of,
            "staircase": lambda text: text == "yes",
            "basis": self._basis,
            "always": self._monomials,
            "full_rank": self._monomials,
            "monomials": self._monomials,
            "leading_terms": self._monomials,
            "groebner": self._polynomials,
        }
        values = {}
        for name, read in readers.items():
            with self.blaming(name, whatever_it_names=True):
                if data.get(name):
                    values[name] = read(data[name])
        values.pop("classlabel", None)
        self.criteria = Criteria(p, n, classes=self.classes, **values)
        return data

    def _sizes(self, text: str) -> range:
        sizes = parse_range(text)
        for m in (sizes[0], sizes[-1]):
            check_limits(*self.space, m)
        return sizes

    def _dataset(self, text: str) -> PointSet:
        p, n = self.space
        typed = parse_points(text, p, n)
        for place, point in enumerate(typed, 1):
            check_point(point, p, n, place)
        points = PointSet(typed, p)
        check_limits(p, n, points.m)
        self.classes.append(doems.equivalence_class(points, budget=_CLASS_BUDGET).representative)
        return points

    def _classlabel(self, text: str) -> None:
        self.classes.append(self._class_of(text))

    def _class_of(self, text: str) -> PointSet:
        """The representative of the class that a label names."""
        p, n, _, _ = split_label(text)
        if (p, n) != self.space:
            raise InputError(f"That label is for p = {p} and n = {n}: set p and n to match.")
        return doems.equivalence_class(text, budget=_CLASS_BUDGET).representative

    def _monomials(self, text: str) -> MonomialSet:
        monomials = parse_monomials(text, default_names(self.space[1]))
        if not 1 <= len(monomials) <= MAX_M:
            raise InputError(f"Give from 1 to {MAX_M} monomials, separated by commas.")
        return monomials

    def _basis(self, text: str) -> MonomialSet:
        basis = self._monomials(text)
        if absent := sorted(set(closure(basis)) - set(basis)):
            raise InputError(
                f"A model basis holds every divisor of its terms, and {MonomialSet(absent)[0]} is "
                "missing. To find bases that contain these terms, use Interactions (monomials)."
            )
        check_limits(*self.space, len(basis))
        return basis

    def _polynomials(self, text: str) -> list[Polynomial]:
        p, n = self.space
        polynomials = parse_polynomials(text, p, default_names(n))
        if not polynomials or not all(f.terms for f in polynomials):
            raise InputError(f"{excerpt(text)} holds a polynomial that is zero modulo {p}.")
        if sum(len(f.terms) for f in polynomials) > _MOST_TERMS:
            raise InputError(f"There are too many terms: the limit is {_MOST_TERMS}.")
        return polynomials


class ModelForm(QueryForm):
    """A model's page takes any terms and adds their divisors, as Design does."""

    basis = text_field("Terms", "Their parts are added for you.", "x1*x2, x3")
    basis.required = True

    def _basis(self, text: str) -> MonomialSet:
        named = self._monomials(text)
        p, n = self.space
        for term in named:
            if max(term) >= p:
                raise InputError(
                    f"No model holds {term}: with {p} levels, every power is below {p}."
                )
        basis = closure(named)
        self.added = MonomialSet(set(basis) - set(named))
        check_limits(p, n, len(basis))
        return basis
