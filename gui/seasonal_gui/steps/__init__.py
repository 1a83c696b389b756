"""The steps down the side of the window, in their order: start, data, models, run, results and verify."""
