"""Folds, and the hindcasts that they give."""
