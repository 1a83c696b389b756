"""From a fold's predictors to the few columns that a regression can afford."""
