"""An analysis as a LaTeX document."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from doems.algebra import Monomial, Names, default_names, write
from doems.exports.latex_text import UNKNOWN, latex_text
from doems.wording import count_of
from doems.workbench import Analysis, listed_cones

# TeX holds a whole paragraph in memory, and one Gröbner basis can have millions of terms.
_PARAGRAPH = 20_000


@lru_cache(maxsize=2**14)
def _monomial(monomial: Monomial) -> str:
    factors = (
        f"x_{{{i}}}" + (f"^{{{power}}}" if power > 1 else "")
        for i, power in enumerate(monomial, 1)
        if power
    )
    return "".join(factors) or "1"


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
    points, fan, cones = analysis.points, analysis.fan, listed_cones(analysis)
    yield "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\begin{document}\n\\raggedright\n"
    space = f"$\\mathbf{{Z}}_{{{points.p}}}^{{{points.n}}}$"
    yield f"\\section*{{The fan of {count_of(points.m, 'point')} in {space}}}\n"
    if analysis.names != default_names(points.n):
        yield _legend(analysis.names)
    written = ("(" + ",".join(map(str, point)) + ")" for point in points)
    yield "The data set "
    yield from _list(written)
    yield f" has {count_of(len(fan), 'model basis', fan.complete)}.\n"
    if len(cones) < len(fan):
        yield f"Only {len(cones)} of them are written out here.\n"
    for number, cone in enumerate(cones, 1):
        polynomials = (
            write(f, _monomial, "", " + ").replace(" + ", "+\n") for f in cone.groebner_basis
        )
        yield f"\\subsection*{{Basis {number}}}\nStandard monomials: "
        yield from _list(map(_monomial, cone.basis))
        yield ".\n\nLeading terms: "
        yield from _list(map(_monomial, cone.leading_terms))
        yield '.\n\nReduced Gr\\"obner basis: '
        yield from _list(polynomials)
        yield ".\n\nWeight: "
        yield from _list(map(str, cone.weight), ("(", ")"))
        yield ".\n"
    yield "\\end{document}\n"
