"""The `boxjenkins forecast` command."""
