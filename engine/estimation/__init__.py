"""One file an estimator, one table of methods, and the Fit that they all give."""
