"""The Learn pages without Streamlit: their settings and links, presets, results and texts."""
