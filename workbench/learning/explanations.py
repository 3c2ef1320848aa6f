"""The "How this works" text of each page: its formula, how to read its chart, and the common mistake."""

from typing import NamedTuple


class Explanation(NamedTuple):
    """`formula` is LaTeX, and the rest is plain text."""

    formula: str
    idea: str
    chart: str
    mistake: str


EXPLANATIONS = {
    "data": Explanation(
        r"y_t = \underbrace{E(y_t \mid y_{t-1}, y_{t-2}, \ldots)}_{\text{what the past foretells}}"
        r" + \underbrace{\varepsilon_t}_{\text{the surprise}}",
        "A model splits each value into what earlier values foretold and a fresh shock. The six steps look for the "
        "smallest model whose shocks have no pattern left. It counts in steps, so the values must be evenly spaced.",
        "Ask four things. Does the level wander or climb? Does a pattern repeat at a fixed period? Do the swings grow "
        "with the level? Is there a jump or a stray value? The first two call for differences, the third for a log, "
        "and the last for a look at the source.",
        "Deleting a missing value. Every later value then moves one step, and the seasons no longer line up. Leave the "
        "gap in: the likelihood allows for it.",
    ),
    "transform": Explanation(
        r"w_t = (1 - B)^d \, (1 - B^s)^D \, g(y_t), \qquad B y_t = y_{t-1}",
        "One series can teach us its correlations only if they stay the same over time, with a steady mean and "
        "variance: that is stationarity. A transform g, such as the log, steadies the swings. A difference removes a "
        "wandering level, and a difference at lag s removes a repeating season.",
        "Cover the dates on the prepared series. If you could not tell its early stretch from its late one, by level "
        "or by spread, it is ready. It need not look like noise: the AR and MA terms will describe what is left.",
        "Differencing once more to be safe. A needless difference adds correlation of its own, and widens the "
        "prediction intervals. Suspect it if the variance rises, or the lag-1 autocorrelation nears −0.5.",
    ),
    "identify": Explanation(
        r"r_k = \frac{\sum_{t=1}^{n-k} (w_t - \bar w)(w_{t+k} - \bar w)}{\sum_{t=1}^{n} (w_t - \bar w)^2},"
        r" \qquad \text{band: } \pm \frac{1.96}{\sqrt{n}}",
        "The ACF at lag k is the correlation of values k steps apart. The PACF is what remains of it once the values "
        "in between are allowed for: the last coefficient of an AR(k).",
        "Find the chart that stops abruptly. A PACF that cuts off after lag p means AR(p), and an ACF that cuts off "
        "after lag q means MA(q). If both fade, start from ARMA(1,1). Then read lags s, 2s, 3s in the same way, for "
        "the seasonal orders.",
        "Giving every spike a term. Even in white noise, one spike in twenty leaves the band. Trust the first lags "
        "and the seasonal ones, and treat the result as a shortlist to be fitted and compared.",
    ),
    "estimate": Explanation(
        r"\log L = -\frac{1}{2} \sum_t \left( \log 2\pi v_t + \frac{(w_t - \hat w_t)^2}{v_t} \right)",
        "Any set of coefficients predicts each value from those before it, as ŵ, with an error variance v. Maximum "
        "likelihood picks the set under which the actual errors are least surprising. The sharper that peak, the "
        "smaller the standard errors. The other methods are short cuts towards the same place.",
        "An estimate whose 95% confidence interval includes zero may not be needed. "
        "In the chart, each orange point was predicted "
        "one step earlier, so it trails sudden turns. A close match is easy for any smooth series, and proves little.",
        "Comparing AIC across different transforms or differences: those are likelihoods of different data. Also mind "
        "the signs. MA terms are written 1 + θB here, as in R, and 1 − θB in SPSS and in Box and Jenkins's book.",
    ),
    "diagnose": Explanation(
        r"Q = n(n + 2) \sum_{k=1}^{K} \frac{r_k^2}{n - k} \;\sim\; \chi^2_{K - m}",
        "If the model has caught the pattern, its residuals are white noise. The Ljung-Box statistic Q pools their "
        "first K autocorrelations into one test. Fitting m AR and MA terms has already shrunk them, so the test gives "
        "up m degrees of freedom.",
        "Hope for dull charts: an even scatter about zero, an ACF inside its band, and p-values above the dashed "
        "line. A spike at a short lag asks for another AR or MA term, and one at lag s for a seasonal term.",
        "Taking a large p-value as proof. It says only that this test found nothing, and a short series hides a lot. "
        "Several models usually pass, so prefer the smallest, and judge it on values that it has not seen.",
    ),
    "volatility": Explanation(
        r"h_t = \omega + \alpha \, \varepsilon_{t-1}^2 + \beta \, h_{t-1}",
        "A shock's sign cannot be foretold, but its size can. Its variance h is part constant, part the last shock "
        "squared, and part the last variance. The nearer α + β is to 1, the longer a spell lasts.",
        "The range widens just after large shocks and narrows in calm. Under a constant variance, the residuals "
        "outside the dotted lines come in bunches.",
        "Expecting a better forecast. GARCH leaves the forecast where it was, and changes only how sure it is.",
    ),
    "forecast": Explanation(
        r"\hat y_{n+h} \pm 1.96 \, \sigma \sqrt{1 + \psi_1^2 + \cdots + \psi_{h-1}^2}",
        "The forecast runs the model's equation forwards with every future shock set to zero. Its error is made of "
        "those shocks, each weighted by ψ, the share of a shock that is still felt later. Transforms are undone last.",
        "The line is the middle of the possible futures, and so is smoother than any one of them. The fan levels off "
        "for a stationary model, and widens for ever after a difference. After a log it reaches further up than down.",
        "Reading the fan as the worst that can happen. It holds for each step singly, and assumes that the model is "
        "right and stays right. Real values fall outside it more often than it says.",
    ),
    "transfer": Explanation(
        r"y_t = \frac{\omega_0 + \omega_1 B + \ldots + \omega_s B^s}{1 - \delta_1 B - \ldots - \delta_r B^r}"
        r" \, x_{t-b} + u_t",
        "An input x may act only after b steps, and go on acting. The ω weights give its first effects, and δ passes a "
        "share of each effect on to the next step. What is left, u, is ARIMA noise. A lasting rise of 1 ends by moving "
        "the series by the sum of the ω over 1 less the sum of the δ.",
        "Prewhitening turns the input into white noise, so the cross-correlations trace the impulse response. The "
        "first spike to the right of zero is the delay. Spikes that then shrink steadily call for a denominator, and a "
        "few that stop short call for further lags. A spike to the left means that the series leads the input.",
        "Reading the cross-correlation of the raw series. Two series that each trend or wander correlate strongly at "
        "every lag, whether or not one has anything to do with the other.",
    ),
    "intervention": Explanation(
        r"y_t = \frac{\omega}{1 - \delta B} \, I_t + u_t",
        "An event is an input I that is 0 until its date, and then 1 for good (a step) or for one step (a pulse). With "
        "δ = 0 its effect is abrupt. Otherwise a step builds up to ω / (1 − δ), and a pulse fades by δ each step.",
        "The dotted line is the series less the estimated effect. Its band is the confidence interval of that effect, "
        "and the total is the area between the two lines.",
        "Taking the estimate as proof of a cause. It measures whatever changed at that date, and its interval holds "
        "only if the date was known before looking at the data.",
    ),
    "playground": Explanation(
        r"\phi(B) \, \Phi(B^s) \, (1 - B)^d \, (1 - B^s)^D \, y_t = \theta(B) \, \Theta(B^s) \, \varepsilon_t",
        "B steps back in time, φ(B) = 1 − φ₁B − … carries past values forward, and θ(B) = 1 + θ₁B + … carries past "
        "shocks. Solving for y gives the ψ weights, and solving for ε gives the π weights. Each set dies away only if "
        "the polynomial that was divided by has all its roots outside the unit circle.",
        "Blue is this one sample, and orange is the truth that it estimates. The seed fixes the shocks, so any change "
        "in the path comes from the model. The circle shows 1 / root, so inside is safe.",
        "Judging a model by the size of its coefficients. An AR(2) with 1.2 and −0.32 is stationary, while one with "
        "0.6 and 0.5 explodes. Only the roots decide.",
    ),
    "lab": Explanation(
        r"\text{RMSE}^2 = \text{bias}^2 + \text{variance}, \qquad"
        r" \hat\beta \approx N\!\left(\beta, \; I(\beta)^{-1} / n\right)",
        "An estimate depends on the sample, so it has a distribution. The lab draws many series from a known model and "
        "fits each one. In long series the best estimators are normal about the truth, with a variance set by the "
        "information I: (1 − φ²)/n for an AR(1), and (1 − θ²)/n for an MA(1).",
        "A histogram that sits to one side of the true value shows bias. One that is wider than its normal curve shows "
        "a method that wastes information, or a series too short for the theory.",
        "Trusting a printed standard error in a short series near the unit circle. Look at the coverage: "
        "confidence intervals that claim 95% may hold the truth far less often.",
    ),
}
