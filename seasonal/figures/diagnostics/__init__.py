"""Figures of what explains a model. Arrays are drawn by their dimensions, so a new method needs no drawing code."""
