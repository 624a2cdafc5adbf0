"""The workbench's forms. Each turns its fields into one call of the library."""
