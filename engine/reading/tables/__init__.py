"""From cells to records: where a table lies, its names and its shape."""
