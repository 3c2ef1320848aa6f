"""From a path or bytes to sheets of text cells."""
