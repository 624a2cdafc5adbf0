"""What an output's data leave open even when a single minimal model fits them."""

from itertools import product

from doems.algebra import Names, PointSet, Polynomial, variables_of
from doems.wording import listing


def caution(polynomial: Polynomial, tested: PointSet, names: Names) -> str | None:
    """Where the model goes beyond the data: a setting of its own inputs that was never tried."""
    if tested.m == tested.p**tested.n:
        return None
    variables = variables_of(polynomial)
    if not variables:
        level = polynomial(tested[0])
        return f"It was {level} in every experiment, so the data do not show what controls it."
    seen = {tuple(point[i] for i in variables) for point in tested}
    for levels in product(range(tested.p), repeat=len(variables)):
        if levels not in seen:
            setting = [f"{names[i]} = {x}" for i, x in zip(variables, levels, strict=True)]
            return f"No experiment had {listing(setting, tested.n)}. Test that to check the model."
    return None
