"""One file an estimator, and the parts that they share."""
