"""An Analysis as a saved file or a link, and back."""
