# Writes estimators.json: R's values for the autoregressive estimators, conditional least squares and subset models.
# Run from the project's root: Rscript tests/reference/estimators.R
suppressMessages(library(jsonlite))

table <- function(name) read.csv(file.path("workbench/examples", paste0(name, ".csv")))
example <- function(name) table(name)[, 2]
plain <- as.numeric
tight <- list(reltol = 1e-14, maxit = 2000)

autoregressions <- function(y, p) {
  n <- length(y)
  yule <- ar.yw(y, FALSE, p)
  burg <- ar.burg(y, FALSE, p)
  ols <- ar.ols(y, FALSE, p, intercept = FALSE)
  rows <- embed(y - mean(y), p + 1)
  rows <- rbind(rows, rows[, (p + 1):1])
  both <- lm(rows[, 1] ~ rows[, -1] - 1)
  unscale <- (n - p - 1) / n # ar.yw alone corrects its variance for the degrees of freedom
  list(
    "yule-walker" = list(ar = yule$ar, sigma2 = yule$var.pred * unscale, se = sqrt(diag(yule$asy.var.coef) * unscale)),
    "burg" = list(ar = burg$ar, sigma2 = burg$var.pred, partials = plain(burg$partialacf)),
    "least-squares" = list(ar = plain(ols$ar), sigma2 = plain(ols$var.pred), se = plain(ols$asy.se.coef$ar)),
    "modified-covariance" = list(ar = plain(coef(both)), sigma2 = mean(resid(both)^2))
  )
}

summary <- function(...) {
  fit <- arima(..., optim.control = tight)
  list(estimate = plain(coef(fit))[fit$mask], se = plain(sqrt(diag(fit$var.coef))), sigma2 = fit$sigma2, loglik = fit$loglik)
}

huron <- example("lake_huron")
sunspots <- example("sunspots")
air <- ts(log(example("air_passengers")), frequency = 12)
subset <- c(NA, NA, rep(0, 6), NA, NA)

# Unconditional least squares: the exact filter's sum of squares, minimised.
exact_squares <- function(y, order, start) {
  squares <- function(x) if (any(abs(x[1:2]) >= 1)) Inf else arima(y, order, fixed = x, transform.pars = FALSE, method = "ML")$sigma2
  best <- optim(start, squares, control = list(reltol = 1e-15, maxit = 5000, parscale = rep(0.01, length(start))))
  list(estimate = best$par, sigma2 = best$value)
}

held <- function(fixed) arima(huron, c(2, 0, 1), fixed = fixed, transform.pars = FALSE, method = "ML", optim.control = tight)$loglik
profile <- function(position, values) list(values = values, loglik = sapply(values, function(v) held(replace(rep(NA, 4), position, v))))

write_json(digits = 12, auto_unbox = TRUE, pretty = TRUE, path = "tests/reference/estimators.json", list(
  autoregressions = list(
    lake_huron = autoregressions(huron, 2),
    sunspots = autoregressions(sunspots, 9),
    air_passengers = autoregressions(plain(diff(air)), 3)
  ),
  css = list(
    lake_huron = summary(huron, c(1, 0, 1), method = "CSS"),
    airline = summary(air, c(0, 1, 1), c(0, 1, 1), method = "CSS"),
    seasonal_ar = summary(air, c(1, 1, 0), c(1, 1, 0), method = "CSS"),
    regression = summary(huron, c(2, 0, 0), xreg = seq_along(huron) - 1, method = "CSS")
  ),
  uls = exact_squares(huron, c(1, 0, 1), c(0.7, 0.3, 579)),
  subset = list(
    ml = summary(sunspots, c(9, 0, 0), fixed = subset, transform.pars = FALSE, method = "ML"),
    css = summary(sunspots, c(9, 0, 0), fixed = subset, transform.pars = FALSE, method = "CSS"),
    ma = summary(huron, c(1, 0, 3), fixed = c(NA, NA, 0, NA, NA), transform.pars = FALSE, method = "CSS-ML")
  ),
  profiles = list(ar2 = profile(2, c(-0.4, 0.2)), ma1 = profile(3, c(-0.2, 0.7)), mean = profile(4, c(578.3, 579.9))),
  second_ridge = arima(log(example("lynx")), c(3, 0, 2), fixed = c(NA, NA, NA, 0.5, NA, NA), transform.pars = FALSE, optim.control = tight)$loglik,
  held_pair = held(c(NA, -0.3, NA, 579.5))
))
