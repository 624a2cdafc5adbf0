"""The questions that users ask of their own data. Each returns one result object."""
