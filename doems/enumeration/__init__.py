"""All classes of a slice (p, n, m), for the catalogue and the census.

Points, and monomials with exponents below p, are both held as their numbers in Z_p^n.
"""
