"""Users' text for pdfLaTeX, which stops at a character that it has no glyph for."""

import unicodedata

_SMALL_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_CAPITAL_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SIGNS = "Delta pm mp cdot cdot leq geq neq approx infty to gets uparrow downarrow leftrightarrow"
_MATHS = {
    **dict(zip("αβγδεζηθικλμνξπρςστυφχψω", _SMALL_GREEK.split(), strict=True)),
    **dict(zip("ΓΔΘΛΞΠΣΥΦΨΩ", _CAPITAL_GREEK.split(), strict=True)),
    **dict(zip("∆±∓·⋅≤≥≠≈∞→←↑↓↔", _SIGNS.split(), strict=True)),
}
_SPELLINGS = {
    **{character: f"$\\{name}$" for character, name in _MATHS.items()},
    # TeX has no commands for the Greek letters that look like Latin ones.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{"−": "$-$", "′": "$'$", "°": "$^\\circ$", "‐": "-{}", "⁄": "/"},
    **{character: character for character in " ()./:łŁđĐıœŒŋŊ–—‘’“”"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_SCRIPTS = {"<super>": "\\textsuperscript", "<sub>": "\\textsubscript"}
UNKNOWN = "[U+"


def latex_text(text: str) -> str:
    r"""Text that prints as itself. A character that base LaTeX lacks prints as its Unicode number.

    >>> print(latex_text("ΔNp63"), latex_text("Ca²"), latex_text("中"))
    $\Delta$Np63 Ca\textsuperscript{2} [U+4E2D]
    """
    return "".join(
        _spelling(character) or f"{UNKNOWN}{ord(character):04X}]"
        for character in unicodedata.normalize("NFC", text)
    )


def _spelling(character: str) -> str | None:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if character.isascii():
        return character if character.isalnum() else f"\\symbol{{{ord(character)}}}"
    if "À" <= character <= "ÿ":
        return character
    # Otherwise it may be a variant of known characters: raised, lowered, joined or accented.
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return None
    text = ""
    for part in parts:
        if part in _ACCENTS and text:
            text = f"\\{_ACCENTS[part]}{{{text}}}"
        elif spelling := _spelling(part):
            text += spelling
        else:
            return None
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
    return f"{script}{{{text}}}" if script else text
