"""What the pages and the command line share: the analysis, charts, exports and examples."""
