"""The families of rules, their prior, and the search for those that fit."""
