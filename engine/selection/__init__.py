"""Choosing a model: the adviser, the order search and outliers."""
