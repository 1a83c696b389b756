"""Choosing among a method's candidates by cross-validation inside the fold."""
