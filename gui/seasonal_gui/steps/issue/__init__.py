"""Issue the forecast, look at what has been issued and run, and move on to the next month."""
