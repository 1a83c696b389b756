"""Figures of the datasets that `seasonal.exploration` makes."""
