"""Forecast every series of a table."""

import streamlit as st

from workbench.results import batches
from workbench.ui import page
from workbench.ui.panels.batch import batch

analysis = page.begin("batch", "What comes next, for every series in a table?")
job = batch.current_job(analysis)
answer = st.container()
card, main = page.workspace()
with card:
    batch.chooser()

with answer:
    if not batch.is_readable(job):
        st.stop()
with card:
    batch.choices(job)
if job.is_running:
    with answer:
        batch.run_job(job)

found = batches.collect_outcomes(job.request, job.outcomes)
with answer:
    batch.state(job, found)
with main:
    if job.outcomes:
        batch.results(job, found)
    else:
        batch.contents(job.request)
