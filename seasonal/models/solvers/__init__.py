"""Numerical solvers that fit many points at once. They take plain arrays, and know nothing of folds."""
