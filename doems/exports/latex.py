"""An analysis as a LaTeX document."""

from collections.abc import Iterable, Iterator

from doems.algebra import Monomial, default_names, write
from doems.wording import count_of
from doems.workbench import Analysis, listed_cones

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψω", _GREEK_NAMES.split(), strict=True))


def _character(character: str) -> str:
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    if character in " ()./:" or (character.isalnum() and character.isascii()):
        return character
    if character.isascii():
        return f"\\symbol{{{ord(character)}}}"
    # pdfLaTeX stops at a character that it has no glyph for.
    return character if "À" <= character <= "ÿ" else f"[U+{ord(character):04X}]"


def _monomial(monomial: Monomial) -> str:
    factors = (
        f"x_{{{i}}}" + (f"^{{{power}}}" if power > 1 else "")
        for i, power in enumerate(monomial, 1)
        if power
    )
    return "".join(factors) or "1"


def _joined(items: Iterable[str]) -> str:
    return ",\\allowbreak\n".join(items)


def _set(items: Iterable[str]) -> str:
    return f"$\\{{{_joined(items)}\\}}$"


def analysis_latex(analysis: Analysis) -> Iterator[str]:
    points, fan, cones = analysis.points, analysis.fan, listed_cones(analysis)
    yield "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\begin{document}\n\\raggedright\n"
    space = f"$\\mathbf{{Z}}_{{{points.p}}}^{{{points.n}}}$"
    yield f"\\section*{{The fan of {count_of(points.m, 'point')} in {space}}}\n"
    if analysis.names != default_names(points.n):
        legend = (
            f"$x_{{{i}}}$: {''.join(map(_character, name))}"
            for i, name in enumerate(analysis.names, 1)
        )
        yield "Variables: " + ";\n".join(legend) + ".\n\n"
    written = ("(" + ",".join(map(str, point)) + ")" for point in points)
    yield f"The data set {_set(written)} has {count_of(len(fan), 'model basis', fan.complete)}.\n"
    if len(cones) < len(fan):
        yield f"Only {len(cones)} of them are written out here.\n"
    for number, cone in enumerate(cones, 1):
        polynomials = (
            write(f, _monomial, "", " + ").replace(" + ", "+\n") for f in cone.groebner_basis
        )
        yield (
            f"\\subsection*{{Basis {number}}}\n"
            f"Standard monomials: {_set(map(_monomial, cone.basis))}.\n\n"
            f"Leading terms: {_set(map(_monomial, cone.leading_terms))}.\n\n"
            f'Reduced Gr\\"obner basis: {_set(polynomials)}.\n\n'
            f"Weight: $({_joined(map(str, cone.weight))})$.\n"
        )
    yield "\\end{document}\n"
