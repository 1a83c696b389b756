"""Scores and significance: pure functions of forecasts and observations."""
