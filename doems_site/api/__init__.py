"""The JSON routes. They read their parameters with the pages' own forms."""
