"""What a running server needs: the cache, kept visits, warm-up and the patches to Streamlit."""
