"""One line of help for each statistic, under the label that the pages give it."""

GLOSSARY = {
    "Seasonal strength": "The share of the detrended variance that the season explains, from 0 to 1.",
    "Trend strength": "The share of the variance left by the season that the trend explains, from 0 to 1.",
    "Std. error": "How far the estimate would typically move with another sample of the same length.",
    "95% limits": "The range of values that the data do not rule out.",
    "p-value": "The chance of a result this extreme if the null hypothesis were true. Below 0.05 counts against it.",
    "Null hypothesis": "What the test assumes until the data say otherwise.",
    "σ²": "The variance of the one-step errors, on the modelling scale.",
    "Log-likelihood": "The exact Gaussian log-likelihood at these estimates. Higher is better.",
    "AIC": "Misfit plus 2 for each parameter. Lower is better. Compare only under one transform and differencing.",
    "AICc": "AIC corrected for short series. Lower is better, and a difference under 2 means little.",
    "BIC": "Like AIC with a heavier penalty, so it prefers smaller models. Lower is better.",
    "Below the best": "How far the log-likelihood falls short of the highest here. Under about 0.5 is negligible.",
    "Modulus": "The root's distance from zero. A causal, invertible model has every modulus above 1.",
    "Cycle length": "The number of steps in the cycle that a pair of complex roots describes.",
}
