"""Table 1 of the catalogue: slices, classes and data sets; and curators' annotations."""
