"""Input for `gfan _bases -g`."""

from doems.algebra import from_texts, write
from doems.fans import Cone, polynomial_texts


def gfan_variables(n: int) -> list[str]:
    # Gfan misreads a name that begins with another, as x10 does with x1.
    return [f"x{i:0{len(str(n))}}" for i in range(1, n + 1)]


def gfan_input(cone: Cone) -> str:
    """One reduced Gröbner basis, leading terms first, from which Gfan finds all the others."""
    p, n = cone._points.p, cone._points.n
    basis, variables = from_texts(p, n, polynomial_texts(cone)), gfan_variables(n)
    polynomials = (write(f, lambda term: term.named(variables, "*")) for f in basis)
    field = f"Z/{p}Z" if p else "Q"
    return f"{field}[{','.join(variables)}]\n{{" + ",\n".join(polynomials) + "}\n"
