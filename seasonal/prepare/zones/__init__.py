"""Zones: where they come from, which points they hold, and their indices as the predictand."""
