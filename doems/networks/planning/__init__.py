"""Choosing a batch of experiments.

`interventions` and `settings` are the two kinds of experiment, and each says which are `allowed`.
Among those, `batch` finds the ones that best split a `partition` of the rival rules, and `reasons`
puts that into words. `goal` finds the ones that move one node furthest.
"""
