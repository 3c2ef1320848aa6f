"""Everything that needs Streamlit. The rest of the workbench runs without it."""
