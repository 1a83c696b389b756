"""Methods on plain arrays, and the predictive distributions that they return."""
