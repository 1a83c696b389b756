"""What a forecaster looks at before and after modelling. Each statistic is a dataset that a figure draws as it is."""
