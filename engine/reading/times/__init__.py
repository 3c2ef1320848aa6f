"""From cells to times, and the regular grid that they lie on."""
