"""The `boxjenkins` command."""
