# Writes identification.json: R's values for theory, identification, residual tests and baselines.
# Run from the project's root: Rscript tests/reference/identification.R
suppressMessages({library(forecast); library(tseries); library(urca); library(jsonlite)})

example <- function(name, period = 1) ts(read.csv(file.path("workbench/examples", paste0(name, ".csv")))[, 2], frequency = period)
periods <- c(air_passengers = 12, co2 = 12, internet_usage = 1, lake_huron = 1, lynx = 1, nile = 1, seatbelts = 12, sunspots = 1, uk_gas = 4)
each <- function(names, f) sapply(names, function(name) f(example(name, periods[[name]])), simplify = FALSE)
plain <- as.numeric
air <- example("air_passengers", 12)
gas <- example("uk_gas", 4)

# (1 - 0.5B + 0.3B^2)(1 - 0.6B^4) y = (1 + 0.4B)(1 - 0.2B^4) e, multiplied out.
ar <- c(0.5, -0.3, 0, 0.6, -0.3, 0.18)
ma <- c(0.4, 0, 0, -0.2, -0.08)
theory <- list(acf = plain(ARMAacf(ar, ma, 20))[-1], pacf = ARMAacf(ar, ma, 20, pacf = TRUE), psi = ARMAtoMA(ar, ma, 20))

correlograms <- sapply(c("lake_huron", "presidents"), simplify = FALSE, function(name) {
  y <- example(name)
  list(covariance = plain(acf(y, 15, "covariance", FALSE, na.pass)$acf), pacf = plain(pacf(y, 15, FALSE, na.pass)$acf))
})

unit_roots <- each(c("lake_huron", "internet_usage", "co2"), function(y) list(
  constant = c(adf = ur.df(y, "drift", 3)@teststat[1], pp = plain(ur.pp(y, "Z-tau", "constant", use.lag = 3)@teststat), kpss = ur.kpss(y, "mu", use.lag = 3)@teststat),
  trend = c(adf = ur.df(y, "trend", 3)@teststat[1], pp = plain(ur.pp(y, "Z-tau", "trend", use.lag = 3)@teststat), kpss = ur.kpss(y, "tau", use.lag = 3)@teststat)
))

choices <- each(names(periods), function(y) {
  seasonal <- frequency(y) > 1
  D <- if (seasonal) nsdiffs(y) else 0
  list(period = frequency(y), lambda = suppressWarnings(BoxCox.lambda(y)), D = D, d = ndiffs(if (D) diff(y, frequency(y)) else y),
       strength = if (seasonal) forecast:::seas.heuristic(y) else NA)
})

parts <- function(...) { s <- stl(...)$time.series; list(seasonal = plain(s[, 1]), trend = plain(s[, 2])) }
decompositions <- list(air = parts(log(air), 11), gas = parts(gas, 7), robust = parts(window(log(gas), end = c(27, 3)), 11, robust = TRUE))

lynx <- log(example("lynx"))
smooth <- ar.yw(lynx)
spectra <- list(power = spec.pgram(lynx, taper = 0, fast = FALSE, demean = TRUE, detrend = FALSE, plot = FALSE)$spec,
                order = smooth$order, ar = plain(spec.ar(smooth, n.freq = 58, plot = FALSE)$spec)[-1])

changes <- diff(example("nile"))
result <- function(test) plain(c(test$statistic, test$p.value))
residual_tests <- list(
  ljung_box = result(Box.test(changes, 10, "Ljung-Box", 2)), box_pierce = result(Box.test(changes, 10, "Box-Pierce", 2)),
  mcleod_li = result(Box.test(changes^2, 10, "Ljung-Box")), jarque_bera = result(jarque.bera.test(changes)),
  qq = sort(qqnorm(plain(changes), plot.it = FALSE)$x),
  airline = result(Box.test(residuals(arima(diff(diff(log(air), 12)), c(0, 0, 1), c(0, 0, 1), include.mean = FALSE)), 24, "Ljung-Box", 2))
)

smoothed <- function(y, ...) {
  fit <- HoltWinters(y, ...)
  ahead <- predict(fit, 26, prediction.interval = TRUE)
  errors <- residuals(fit)
  list(weights = plain(c(fit$alpha, fit$beta, fit$gamma)), rmse = sqrt(mean(errors^2)), mean = plain(ahead[, "fit"]),
       error_over_sigma = plain(ahead[, "upr"] - ahead[, "fit"]) / qnorm(0.975) / sd(errors))
}
walk <- function(f) list(mean = plain(f$mean), upper = plain(f$upper[, 2]))
baselines <- list(additive = smoothed(example("co2", 12)), multiplicative = smoothed(air, seasonal = "multiplicative"),
                  holt = smoothed(example("nile"), gamma = FALSE), naive = walk(naive(air, 26)), seasonal_naive = walk(snaive(air, 26)))

values <- mget(c("theory", "correlograms", "unit_roots", "choices", "decompositions", "spectra", "residual_tests", "baselines"))
write_json(values, "tests/reference/identification.json", digits = I(12), auto_unbox = TRUE, na = "null")
