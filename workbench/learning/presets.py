"""Ready-made settings, each with the lesson that it shows. The first of each kind is where its page opens."""

from dataclasses import replace
from typing import Any, NamedTuple

from workbench.learning.settings import Lab, Playground


class Preset(NamedTuple):
    title: str
    settings: Any
    lesson: str


PLAYGROUND = {
    "ar1": Preset(
        "AR(1): a fading memory",
        Playground(ar=(0.7,), n=500),
        "Each value keeps 70% of the last, so the ACF falls as 0.7, 0.49, 0.34, … The PACF stops after lag 1: once "
        "yesterday is known, the day before adds nothing. Drag φ₁ below zero, then past 1.",
    ),
    "white-noise": Preset(
        "White noise",
        Playground(),
        "Every true correlation is zero and the spectrum is flat, yet about one sample spike in twenty leaves the "
        "band. Draw a few new samples, to learn what nothing looks like.",
    ),
    "ar2": Preset(
        "AR(2) with real roots",
        Playground(ar=(1.2, -0.32), n=500),
        "This is (1 − 0.8B)(1 − 0.4B): two fading memories in a row. A coefficient above 1 does no harm, because the "
        "roots decide. The PACF stops after lag 2.",
    ),
    "cycle": Preset(
        "AR(2) with a cycle",
        Playground(ar=(1.5, -0.75)),
        "Complex roots make the ACF a damped wave, and put a peak in the spectrum. Their angle sets the cycle's "
        "length, 12 steps here, and their nearness to the circle sets how long it stays in step.",
    ),
    "lake-huron": Preset(
        "AR(2) like Lake Huron",
        Playground(ar=(1.0047, -0.2919), n=98, variance=0.4571),
        "The model fitted to the lake's 98 yearly levels, less their trend. Draw new samples to see how differently "
        "the same lake might have behaved, and how often the PACF at lag 2 hides in the band.",
    ),
    "ar4": Preset(
        "AR(4) near the unit circle",
        Playground(ar=(2.7607, -3.8106, 2.6535, -0.9238), n=500),
        "The coefficients look explosive, but all four roots have modulus 1.02, so it is just causal. Two close "
        "cycles beat against each other, and the sample PACF misses the true one badly at lags 3 and 4.",
    ),
    "ma1": Preset(
        "MA(1): a one-step memory",
        Playground(ma=(0.5,), n=500),
        "A shock is felt twice and then never again, so the ACF stops after lag 1, at θ/(1 + θ²) = 0.4. The PACF "
        "dies away instead: the mirror image of an AR(1).",
    ),
    "non-invertible": Preset(
        "MA(1), not invertible",
        Playground(ma=(2.0,), n=500, variance=0.25),
        "θ = 2 with variance 0.25 has exactly the ACF and spectrum of θ = 0.5 with variance 1, but its π weights "
        "explode. No Gaussian data can tell the twins apart, so estimation reports the invertible one.",
    ),
    "ma-unit-root": Preset(
        "MA(1) on the unit circle",
        Playground(ma=(1.0,), n=500),
        "The sum of two shocks has the largest lag-1 correlation that an MA(1) can have, 0.5. It is stationary, as "
        "every MA is, but its π weights never fade, and its PACF fades only as 1/2, −1/3, 1/4, …",
    ),
    "arma11": Preset(
        "ARMA(1,1)",
        Playground(ar=(0.5,), ma=(0.4,), n=500),
        "The AR root is 2 and the MA root is −2.5, so each 1/root is inside the circle. Neither the ACF nor the "
        "PACF cuts off, which is all that a correlogram can tell you about a mixed model.",
    ),
    "arma21": Preset(
        "ARMA(2,1)",
        Playground(ar=(0.5, 0.25), ma=(1.0,), n=500),
        "Both correlograms die away. The AR part alone decides stationarity and causality, and the MA part alone "
        "decides invertibility, which its root at −1 rules out.",
    ),
    "arma22": Preset(
        "ARMA(2,2)",
        Playground(ar=(0.8897, -0.4858), ma=(-0.2279, 0.2488), n=500, variance=0.1796),
        "Would you have guessed four terms from these charts? Fit the series, then try smaller orders and compare "
        "their AICc. The true model is not always the one that the data can support.",
    ),
    "random-walk": Preset(
        "Random walk",
        Playground(d=1),
        "Every ψ weight is 1, so each shock stays for ever. The path seems to have trends and turning points, but its "
        "differences are white noise. Draw a few new samples before you believe a trend.",
    ),
    "explosive": Preset(
        "Explosive AR(1)",
        Playground(ar=(1.05,), n=100),
        "Each shock grows by 5% a step, so the first few soon drown all the rest. The root is inside the "
        "circle, so the chart shows 1/root outside it. The only stationary solution would have to know future shocks.",
    ),
    "over-differenced": Preset(
        "Over-differencing",
        Playground(ma=(-1.0,), d=1),
        "The path is white noise, which needed no difference. Taking one doubles the variance, makes a spike of −0.5 "
        "at lag 1, and leaves an MA root on the circle, where it cancels the difference.",
    ),
    "cancelling": Preset(
        "Cancelling factors",
        Playground(ar=(0.8,), ma=(-0.8,)),
        "The same factor stands on both sides, so this is white noise in disguise. Any pair with θ = −φ fits equally "
        "well: fit the series, and open the likelihood surface to see the ridge.",
    ),
    "smoothing": Preset(
        "ARIMA(0,1,1): exponential smoothing",
        Playground(ma=(-0.7,), d=1),
        "The forecast weights past values by 0.3, 0.21, 0.147, …, the π weights with their sign turned. That is "
        "exponential smoothing with α = 1 + θ = 0.3. The ψ weights show that 30% of each shock stays.",
    ),
    "seasonal-ar": Preset(
        "Seasonal AR(1)",
        Playground(sar=(0.8,), n=360),
        "An AR(1) from one year to the next. The ACF fades over lags 12, 24 and 36, the PACF stops at 12, and both "
        "are zero in between. One coefficient gives twelve roots.",
    ),
    "seasonal-ma": Preset(
        "Seasonal MA(1)",
        Playground(sma=(0.7,), n=360),
        "A shock returns once, a year later. The ACF has a single spike at lag 12, and the PACF fades over lags 12, "
        "24 and 36.",
    ),
    "airline": Preset(
        "The airline model",
        Playground(ma=(-0.4,), sma=(-0.6,), d=1, D=1, n=240),
        "After both differences the ACF has spikes at lags 1 and 12, and echoes at 11 and 13. The echoes come from "
        "multiplying the two factors, and need no terms of their own.",
    ),
}

LAB = {
    "yule-walker-bias": Preset(
        "Yule-Walker near the unit circle",
        Lab(ar=(1.6, -0.9), n=100, methods=("yule-walker", "burg", "ml")),
        "Yule-Walker in effect pads the series with zeros, which pulls the roots away from the unit circle. Burg uses "
        "only the values observed, and keeps up with maximum likelihood. Drag φ₁ to 0.5 and φ₂ to −0.3, and the "
        "gap closes.",
    ),
    "ma1": Preset(
        "Three ways to fit an MA(1)",
        Lab(ma=(0.7,), methods=("moments", "innovations", "ml")),
        "Moments use the lag-1 correlation alone, and have no answer when it passes 0.5. Innovations use more lags "
        "and do better. Maximum likelihood uses everything, and only it fits the normal curve.",
    ),
    "overfitting": Preset(
        "The cost of a needless term",
        Lab(ar=(0.8,), extra="ar"),
        "Fitting an AR(2) to an AR(1) does not bias φ₁, but its large-sample variance rises from (1 − φ²)/n to 1/n. "
        "At φ = 0.8 that is like throwing away 64% of the data.",
    ),
    "convergence": Preset(
        "The methods converge as n grows",
        Lab(ar=(1.2, -0.32), n=50, methods=("yule-walker", "burg", "ml"), reps=500, grow=True),
        "For an autoregression, all three share one large-sample distribution. Four times the data about halves the "
        "error, and Yule-Walker's handicap fades faster still. The choice of method matters in short series.",
    ),
    "stability": Preset(
        "Least squares can be unstable",
        Lab(ar=(0.97,), n=30, methods=("least-squares", "yule-walker", "burg")),
        "Nothing keeps a regression's slope below 1, so least squares sometimes returns an explosive model. "
        "Yule-Walker and Burg never do.",
    ),
    "pile-up": Preset(
        "MA estimates pile up on the circle",
        Lab(ma=(-0.9,), n=50, methods=("css", "uls", "ml")),
        "θ and 1/θ have the same exact likelihood, so it is level at −1, and in a short series its peak is often "
        "exactly there. The tall bars are cut off: Unstable gives their share. An estimate of −1 is no proof of "
        "over-differencing.",
    ),
}

PRESETS: dict[type, dict[str, Preset]] = {Playground: PLAYGROUND, Lab: LAB}


def matching(settings: Any) -> str | None:
    """The name of the preset that these settings are, but for the seed and the number of replications."""
    for name, preset in PRESETS.get(type(settings), {}).items():
        free = {key: value for key, value in vars(settings).items() if key in ("seed", "reps")}
        if replace(preset.settings, **free) == settings:
            return name
    return None


def lesson(settings: Any) -> str | None:
    name = matching(settings)
    return PRESETS[type(settings)][name].lesson if name else None
