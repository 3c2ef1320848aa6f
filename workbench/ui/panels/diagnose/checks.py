"""The Diagnose page's verdict and evidence."""

from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.verdict import Verdict
from workbench.charts import residuals
from workbench.text import tables
from workbench.ui import page, show


def verdict(found: Verdict) -> None:
    """Where the model fails and a better one is known, trying it is the recommended way on."""
    tone: page.Tone = "good" if found.status in ("adequate", "qualified") else "doubtful"
    retry = found.status == "inadequate" and found.next_model is not None
    with page.answer(found.headline, " ".join(found.advice), tone):
        if found.next_model:
            page.apply_button("Try that model", primary=retry, model=found.next_model, method="ml", start=None)
        elif found.status == "inadequate":
            page.next_button("estimate", "Change the model", primary=False)
        page.next_button("forecast", "Forecast anyway" if retry else "", primary=not retry)


def normality(diagnosis: Diagnosis) -> None:
    show.chart(residuals.normality(diagnosis))
    show.caption("Prediction intervals assume normal errors. Points that leave the band at the ends mean heavy tails.")


def tests(diagnosis: Diagnosis) -> None:
    show.table(tables.tests(diagnosis.tests))
    show.caption("Among seven tests, one p-value a little under 0.05 is common by chance. The verdict allows for that.")
