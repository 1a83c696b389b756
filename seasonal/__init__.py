"""Statistical seasonal climate forecasting."""
