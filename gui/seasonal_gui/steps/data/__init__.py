"""Step 2: the predictand, the predictors and the zones."""
