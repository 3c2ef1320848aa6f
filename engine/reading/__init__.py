"""Bytes to a table, and a table to a series on a regular time grid."""
