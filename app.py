"""The Box-Jenkins Workbench. Serve it with `boxjenkins` or `streamlit run app.py`."""

from workbench.ui import navigation

navigation.run()
