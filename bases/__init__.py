"""Table 2 of the catalogue: model bases, their links to classes, and searching both tables."""
