"""Reading typed monomials and polynomials: `x1x2`, `x_1*x_2`, `X1 X2`, `x₁x₂`, `Rkip·Kras`."""

import re

from doems.algebra.monomials import Monomial, MonomialSet
from doems.algebra.names import Names, default_names
from doems.algebra.polynomials import Polynomial
from doems.errors import InputError, excerpt
from doems.limits import check_length

MAX_EXPONENT = 1000

_SMALL_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789" * 2)
_SPACE = re.compile(r"[^\S\r\n]*")
_SEPARATORS = re.compile(r"[\s,;]*")
_END_OF_ITEM = re.compile(r"[,;\r\n]|\Z")
_INDEXED = re.compile(r"[xX](?:_?([0-9]{1,9})|_\{([0-9]{1,9})\}|([₀-₉]{1,9}))")
_POWER = re.compile(r"(?:\^|\*\*) *(?:([0-9]{1,9})|\{([0-9]{1,9})\})|([⁰¹²³⁴-⁹]{1,9})")
_TIMES = re.compile(r"[*·⋅×:]|\\cdot")
_SIGN = re.compile(r"[-+−–]")
_NUMBER = re.compile(r"[0-9]{1,18}(?![0-9])")
_WORD = re.compile(r"\w+")

_Term = tuple[Monomial, int]


def _number(match: re.Match[str]) -> int:
    return int(match[match.lastindex or 0].translate(_SMALL_DIGITS))


class _Scanner:
    def __init__(self, text: str, names: Names) -> None:
        check_length(text)
        text = text.strip()
        for opening, closing in (("\\{", "\\}"), "{}", "[]", "()"):
            if text.startswith(opening) and text.endswith(closing) and text not in names:
                text = text[len(opening) : -len(closing)]
                break
        self.text, self.at, self.names = text, 0, names
        own = [] if names == default_names(len(names)) else sorted(names, key=len, reverse=True)
        # A name must end at a word's end, or “Kras” could be misread as K·Ras.
        choices = f"(?:{'|'.join(map(re.escape, own))})(?![^\\W⁰¹²³⁴-⁹])" if own else "(?!)"
        self.name = re.compile(choices, re.IGNORECASE)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        start = _SPACE.match(self.text, self.at)
        self.at = start.end() if start else self.at
        match = pattern.match(self.text, self.at)
        self.at = match.end() if match else self.at
        return match

    def unexpected(self) -> InputError:
        word = _WORD.match(self.text, self.at)
        if word and not word[0].isdigit():
            return self.unknown(word[0])
        if self.at >= len(self.text):
            return InputError("The text ends where a variable or a number should follow.")
        rest = self.text[self.at :]
        hint = " Multiply out any brackets." if rest[0] in "()" else ""
        return InputError(f"Cannot read {excerpt(rest)} (character {self.at + 1}).{hint}")

    def unknown(self, word: str) -> InputError:
        if word.lower() in ("and", "with", "x"):
            return InputError(
                f"In place of {excerpt(word)}, join nodes with *, or list with commas."
            )
        return InputError(f"Unknown variable {excerpt(word)}. Use {', '.join(self.names)}.")

    def variable(self) -> int | None:
        if match := self.take(self.name):
            if match[0] in self.names:
                return self.names.index(match[0])
            alike = [i for i, name in enumerate(self.names) if name.lower() == match[0].lower()]
            if len(alike) != 1:
                raise self.unknown(match[0])
            return alike[0]
        if match := self.take(_INDEXED):
            if not 1 <= _number(match) <= len(self.names):
                raise self.unknown(match[0])
            return _number(match) - 1
        return None

    def term(self) -> _Term:
        exponents, coefficient, factor_due = [0] * len(self.names), None, True
        while True:
            if (variable := self.variable()) is not None:
                power = self.take(_POWER)
                exponents[variable] += _number(power) if power else 1
                if exponents[variable] > MAX_EXPONENT:
                    raise InputError(f"An exponent is too large: the limit is {MAX_EXPONENT}.")
            elif factor_due and coefficient is None and (number := self.take(_NUMBER)):
                coefficient = _number(number)
            elif factor_due:
                raise self.unexpected()
            else:
                return Monomial(exponents), 1 if coefficient is None else coefficient
            factor_due = self.take(_TIMES) is not None

    def signed_terms(self) -> list[_Term]:
        terms: list[_Term] = []
        while True:
            sign = None if self.name.match(self.text, self.at) and not terms else self.take(_SIGN)
            if terms and not sign:
                return terms
            monomial, coefficient = self.term()
            terms.append((monomial, -coefficient if sign and sign[0] != "+" else coefficient))

    def items(self) -> list[tuple[str, list[_Term]]]:
        found = []
        while self.take(_SEPARATORS) and self.at < len(self.text):
            start = self.at
            terms = self.signed_terms()
            found.append((self.text[start : self.at], terms))
            if not self.take(_END_OF_ITEM):
                raise self.unexpected()
        return found


def parse_monomials(text: str, names: Names) -> MonomialSet:
    """Monomials separated by commas.

    >>> print(parse_monomials("Rkip·Kras, x₃", ("Rkip", "Kras", "Raf1")))
    {x3,x1*x2}
    """
    items = _Scanner(text, names).items()
    for typed, terms in items:
        if len(terms) > 1 or terms[0][1] != 1:
            raise InputError(
                f"{excerpt(typed)} is not a product of variables. Separate terms with commas."
            )
    return MonomialSet(terms[0][0] for _, terms in items)


def parse_polynomials(text: str, p: int, names: Names) -> list[Polynomial]:
    """Polynomials separated by commas, with like terms collected.

    >>> print(*parse_polynomials("x_1^{2} - x1, 2x2", 3, ("x1", "x2")))
    x1^2+2*x1 2*x2
    """
    polynomials = []
    for _, terms in _Scanner(text, names).items():
        collected: dict[Monomial, int] = {}
        for monomial, coefficient in terms:
            collected[monomial] = (collected.get(monomial, 0) + coefficient) % p
        nonzero = sorted((term for term in collected.items() if term[1]), reverse=True)
        polynomials.append(Polynomial(tuple(nonzero), p))
    return polynomials
