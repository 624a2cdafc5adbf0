"""An analysis as a LaTeX document."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from doems.algebra import Monomial, Names, default_names, signed_terms
from doems.designs import Analysis, listed_cones
from doems.exports.latex_text import UNKNOWN, latex_text
from doems.fans import Cone, is_written_whole, polynomial_texts
from doems.wording import count_of

# TeX holds a whole paragraph in memory, and one Gröbner basis can have millions of terms.
_PARAGRAPH = 20_000
# A longer term may not fit a line, and \frac cannot be broken.
_LONGEST_FRACTION = 80


@lru_cache(maxsize=2**14)
def _term(text: str) -> str:
    """From our notation, in which Gröbner bases come: parsing them would take far longer."""
    text = re.sub(r"\^(\d+)", r"^{\1}", re.sub(r"x(\d+)", r"x_{\1}", text)).replace("*", "")
    if len(text) > _LONGEST_FRACTION:
        breakable = re.sub(r"(\d{20})(?=\d)", r"\1\\allowbreak\n", text)
        return re.sub(r"^([-+]?)([^x]+/[^x]+)", r"\1(\2)", breakable)
    return re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)


@lru_cache(maxsize=2**14)
def _monomial(monomial: Monomial) -> str:
    return _term(str(monomial))


def _sum(terms: list[str]) -> str:
    return "".join(map(_term, terms)).replace("+", "+\n").replace("-", "-\n")


def _list(items: Iterable[str], brackets: tuple[str, str] = ("\\{", "\\}")) -> Iterator[str]:
    """A formula, in as many paragraphs as it needs."""
    text = "$" + brackets[0]
    for place, item in enumerate(items):
        if len(text) > _PARAGRAPH:
            yield text + ",$\n\n"
            text = "$"
        elif place:
            text += ",\\allowbreak\n"
        text += item
    yield text + brackets[1] + "$"


def _legend(names: Names) -> str:
    legend = ";\n".join(f"$x_{{{i}}}$: {latex_text(name)}" for i, name in enumerate(names, 1))
    note = "\nA character that pdf\\LaTeX{} cannot print is given by its Unicode number."
    return f"Variables: {legend}.{note * (UNKNOWN in legend)}\n\n"


def analysis_latex(analysis: Analysis) -> Iterator[str]:
    points, fan, cones = analysis.points, analysis.fan, listed_cones(analysis, by_degree=True)
    yield "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\begin{document}\n\\raggedright\n"
    field = f"\\mathbf{{Z}}_{{{points.p}}}" if points.p else "\\mathbf{Q}"
    space = f"${field}^{{{points.n}}}$"
    yield f"\\section*{{The fan of {count_of(points.m, 'point')} in {space}}}\n"
    if analysis.names != default_names(points.n):
        yield _legend(analysis.names)
    if coding := analysis.space.coding:
        yield latex_text(coding) + "\n\n"
    written = ("(" + ",".join(map(str, point)) + ")" for point in points.coordinates)
    yield "The data set "
    yield from _list(written)
    yield f" has {count_of(len(fan), 'model basis', fan.complete)}.\n"
    if len(cones) < len(fan):
        yield f"Only {len(cones)} of them are written out here.\n"
    for number, cone in enumerate(cones, 1):
        yield f"\\subsection*{{Basis {number}}}\n" + "".join(_cone(cone))
    yield "\\end{document}\n"


def _cone(cone: Cone) -> Iterator[str]:
    polynomials = [signed_terms(text) for text in polynomial_texts(cone)]
    yield "Standard monomials: "
    yield from _list(map(_monomial, cone.basis))
    yield ".\n\nLeading terms: "
    if is_written_whole(cone):
        yield from _list(_term(terms[0]) for terms in polynomials)
        yield '.\n\nReduced Gr\\"obner basis: '
    else:
        yield from _list(map(_monomial, cone.leading_terms))
        yield '.\n\nOf the reduced Gr\\"obner basis, only these polynomials fitted the budget: '
    yield from _list(map(_sum, polynomials))
    yield ".\n\nWeight: "
    yield from _list(map(str, cone.weight), ("(", ")"))
    yield ".\n"
