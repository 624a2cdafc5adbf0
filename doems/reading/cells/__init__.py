"""From a file, a text or an array to rows of cells."""
