"""Choosing among a method's candidates by cross-validation inside the fold. Every selector gives a `Selection`.

`linear.select_by_weights` is for predictions that are weights on the training years, and is the quickest.
`shrinkage.select_by_values` and `select_by_probabilities` search a shrinkage towards climatology with each option.
`inner_cv.select_by_refit` is for methods that must be fitted afresh for each block of inner folds.
"""
