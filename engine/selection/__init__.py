"""Order search, outliers and the automatic forecast."""
