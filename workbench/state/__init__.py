"""The data and every choice made about it, and the only way to change them."""
