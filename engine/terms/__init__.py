"""Everything that adds columns to a model's regression: one file a kind, on the interface in `term.py`."""
