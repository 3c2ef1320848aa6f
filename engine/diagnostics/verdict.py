"""The verdict on a fit, in plain words.

Only Ljung-Box can fail a model, so a true one fails about one time in twenty however many tests are shown. The other
checks add caveats, each at 1%, which keeps their joint false alarms near 5% too.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.diagnostics.normality import skewness_and_kurtosis
from engine.diagnostics.remedies import MAX_ROUNDS, remedy
from engine.estimation.result import Fit
from engine.identification.correlogram import Correlogram
from engine.identification.hypothesis import HypothesisTest, two_sided
from engine.identification.suggestions import Suggestion
from engine.inputs.residual_check import InputCheck
from engine.model import Model
from engine.preparation.transforms import transform_name
from engine.selection.adequacy import passes
from engine.selection.adviser import advise_transform
from engine.selection.seasons import model_cycles
from engine.theory.roots import find_roots
from engine.wording import counted

Status = Literal["adequate", "qualified", "inadequate", "untested"]

CAVEAT_LEVEL = 0.01
# Below this many residuals, Ljung-Box misses most faults.
FEW_RESIDUALS = 30


@dataclass(frozen=True)
class Verdict:
    """`advice` holds the findings and what to do about them. `next_model` is the model that it proposes, if any."""

    status: Status
    headline: str
    advice: tuple[str, ...] = ()
    next_model: Model | None = None

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"- {line}" for line in self.advice)])


def after_remedies(verdict: Verdict, rounds: int) -> Verdict:
    """The verdict for someone who has taken this many remedies in a row: in the end, it offers no more."""
    if rounds < MAX_ROUNDS or verdict.next_model is None:
        return verdict
    if verdict.status != "inadequate":
        return replace(verdict, next_model=None)
    enough = (
        f"{counted(rounds, 'round')} of remedies have not removed it, and more terms seldom improve a forecast. Go on, "
        "and check the forecast with a backtest, or look for outliers, holidays or a missing regressor."
    )
    return replace(verdict, advice=(verdict.advice[0], enough), next_model=None)


def variance_changes(tests: Iterable[HypothesisTest]) -> bool:
    """Whether McLeod-Li rejects, at the level of the verdict's caveats."""
    return any(test.name == "McLeod-Li" and test.p_value < CAVEAT_LEVEL for test in tests)


def untested(fit: Fit) -> Verdict:
    if not fit.sigma2:
        return Verdict("untested", "The model fits exactly, so there are no residuals to test.")
    if not fit.innovations.count():
        return Verdict("untested", "This fit has no residuals to test.", fit.notes)
    headline = f"The residuals ({fit.innovations.count():,}) are too few, or too alike, to test this model."
    return Verdict("untested", headline, ("Keep the model small, and treat its prediction intervals as rough.",))


def judge(
    fit: Fit, tests: dict[str, HypothesisTest], residual_acf: Correlogram, inputs: tuple[InputCheck, ...]
) -> Verdict:
    """`tests` are keyed by name, and include Ljung-Box."""
    main = tests["Ljung-Box"]
    evidence = f"Ljung-Box over {counted(main.lags or 0, 'lag')}, {main.p_text}"
    alarms = {name: test for name, test in tests.items() if test.p_value < CAVEAT_LEVEL}
    missed = [check for check in inputs if check.test.p_value < CAVEAT_LEVEL]
    if not passes(main, fit.n_used):
        return _failure(fit, evidence, residual_acf, missed)

    caveats = [*((check.finding, check.next_model) for check in missed), *_caveats(fit, alarms)]
    advice = [text for text, _ in caveats] + list(find_roots(fit.process).cancelling)
    if residual_acf.n < FEW_RESIDUALS:
        advice.append(f"With only {residual_acf.n} residuals, the tests would miss all but a glaring fault.")
    if main.rejects:
        finding = f"The autocorrelation left is real ({evidence}) but too small to matter"
    else:
        finding = f"No clear autocorrelation is left in the residuals ({evidence})"
    if caveats:
        next_model = next((model for _, model in caveats if model), None)
        return Verdict("qualified", f"{finding}. The model is usable, with a caveat.", tuple(advice), next_model)
    if strays := [name for name, test in tests.items() if test.rejects and name not in ("Ljung-Box", "Box-Pierce")]:
        advice.append(f"A p-value a little under 0.05 ({', '.join(strays)}) is common by chance among so many tests.")
    return Verdict("adequate", f"{finding}. The model is ready to forecast.", tuple(advice))


def _failure(fit: Fit, evidence: str, residual_acf: Correlogram, missed: list[InputCheck]) -> Verdict:
    """Caveats are left out: their tests assume uncorrelated residuals."""
    sizes = np.nan_to_num(np.abs(residual_acf.acf))
    lag = int(sizes.argmax()) + 1
    where = ", a seasonal lag" if lag in residual_acf.seasonal_lags else ""
    advice = [f"The largest residual autocorrelation is {residual_acf.acf[lag - 1]:.2f}, at lag {lag}{where}."]
    # A wrong transfer function leaves autocorrelation too, so it is mended first.
    mended = (Suggestion(check.next_model, check.finding) for check in missed if check.next_model)
    if suggestion := next(mended, None) or remedy(fit, residual_acf):
        advice.append(suggestion.reason)
    else:
        advice.append(
            "No slightly larger model has a lower AICc. Look for outliers or a level shift, or try another transform "
            "or differencing. A true model also fails this test one time in twenty, so the forecasts may still serve."
        )
    headline = f"The model misses some structure: its residuals are autocorrelated ({evidence})."
    return Verdict("inadequate", headline, tuple(advice), suggestion.model if suggestion else None)


def _caveats(fit: Fit, alarms: dict[str, HypothesisTest]) -> Iterator[tuple[str, Model | None]]:
    model, z = fit.model, fit.standardised_innovations.to_numpy()
    mean, n = np.nanmean(z), fit.innovations.count()
    if not model.constant_name and model.differences < 2 and two_sided(mean * np.sqrt(n)) < CAVEAT_LEVEL:
        changed = replace(model, constant=True)
        yield f"The predictions are too {'low' if mean > 0 else 'high'} on average. Try {changed}.", changed
    if test := alarms.get("McLeod-Li"):
        text = (
            f"The variance changes over time (McLeod-Li, {test.p_text}), "
            "so prediction intervals that ignore that are too narrow in stormy spells and too wide in calm ones."
        )
        transform = (
            advise_transform(fit.window, model_cycles(fit.window, model)).value if model.transform is None else None
        )
        if transform:
            yield f"{text} Try the {transform_name(transform)}.", replace(model, transform=transform)
        else:
            yield text, None
    if test := alarms.get("Jarque-Bera"):
        yield _non_normality(fit, test), None
    if test := alarms.get("Rank"):
        yield _trend(test, variance_changes(alarms.values())), None
    for name in ("Turning point", "Difference sign"):
        if test := alarms.get(name):
            finding = f"{test.alternative} ({name.lower()} test, {test.p_text})"
            yield f"{finding}, which hints at a pattern that a linear model misses.", None


def _trend(test: HypothesisTest, has_changing_variance: bool) -> str:
    if has_changing_variance:
        return (
            f"The rank test hints at a trend in the residuals ({test.p_text}), but it assumes a steady variance. "
            "Look for a level shift; this alone is no reason for another difference."
        )
    return f"The residuals trend (rank test, {test.p_text}). Look for a level shift, or difference once more."


def _non_normality(fit: Fit, test: HypothesisTest) -> str:
    z = fit.standardised_innovations.to_numpy()
    skewness, kurtosis = skewness_and_kurtosis(z)
    shape = "skewed" if skewness**2 / 6 > kurtosis**2 / 24 else "heavy-tailed" if kurtosis > 0 else "light-tailed"
    finding, worst = f"The residuals are {shape} (Jarque-Bera, {test.p_text})", int(np.nanargmax(np.abs(z)))
    if two_sided(z[worst]) * fit.n_used < 0.05:  # larger than the largest of n normal values should be
        return (
            f"{finding}, so the prediction intervals are rough. The largest, at {fit.window.label(worst)}, is "
            f"{abs(z[worst]):.1f} standard deviations: check it for an error or a one-off event, which can also "
            "distort the forecasts."
        )
    return f"{finding}. The forecasts stand, but their prediction intervals are rough."
