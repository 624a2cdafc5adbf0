import pytest

import doems
from doems.exports import latex
from doems.exports.latex_text import UNKNOWN, latex_text
from tests.peers import program, run
from tests.strategies import random_points


def compile_latex(text, folder):
    (folder / "fan.tex").write_text(text, encoding="utf-8")
    run(program("pdflatex"), "-halt-on-error", "fan.tex", cwd=folder, errors="replace")
    return (folder / "fan.log").read_text(errors="replace")


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("ΔNp63", r"$\Delta$Np63"),
        ("∆Np63", r"$\Delta$Np63"),  # the sign that a Mac's keyboard gives
        ("µ5′", r"$\mu$5$'$"),
        ("CO₂", r"CO\textsubscript{2}"),
        ("Erdo\u030bs", r"Erd\H{o}s"),
        ("中", "[U+4E2D]"),
    ],
)
def test_names_print_as_themselves(name, printed):
    assert latex_text(name) == printed


def test_every_character_that_we_spell_has_a_glyph(tmp_path):
    spelt = (latex_text(chr(code)) for code in range(0x20000) if chr(code).isprintable())
    body = "\n".join(text for text in spelt if UNKNOWN not in text)
    assert all(UNKNOWN not in latex_text(chr(code)) for code in range(0x3B1, 0x3CA))
    document = "\\documentclass{article}\\usepackage[T1]{fontenc}\\begin{document}%s\\end{document}"
    assert "Missing character" not in compile_latex(document % body, tmp_path)


def test_a_character_that_cannot_be_printed_is_explained():
    points = doems.PointSet.parse("00 11", p=2)
    for name, explained in (("中", True), ("Δ", False)):
        text = "".join(latex.analysis_latex(doems.analyze(points, names=[name, "B"])))
        assert ("Unicode number" in text) == explained


def test_a_long_formula_is_cut_into_paragraphs_and_loses_nothing(tmp_path, monkeypatch):
    analysis = doems.analyze(random_points(3, 3, 8))
    uncut = "".join(latex.analysis_latex(analysis))
    monkeypatch.setattr(latex, "_PARAGRAPH", 30)
    cut = "".join(latex.analysis_latex(analysis))
    assert cut != uncut == cut.replace(",$\n\n$", ",\\allowbreak\n")
    assert "Output written on fan.pdf" in compile_latex(cut, tmp_path)


def test_coefficients_powers_and_long_indices_are_typeset():
    points = doems.PointSet([(0,) * 9 + (level,) for level in range(1, 13)], p=13)
    text = "".join(latex.analysis_latex(doems.analyze(points))).replace("\\allowbreak\n", "")
    assert "monomials: $\\{1,x_{10},x_{10}^{2}," in text
    assert "Leading terms: $\\{x_{10}^{12},x_{9}," in text
    assert "basis: $\\{x_{10}^{12}+\n12,x_{9}," in text
    line = doems.analyze(doems.PointSet([(0,), (1,)], p=13))
    assert "$\\{x_{1}^{2}+\n12x_{1}\\}$" in "".join(latex.analysis_latex(line))
