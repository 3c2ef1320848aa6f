"""Results as words, numbers and tables for people to read."""
