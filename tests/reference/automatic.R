# Writes automatic.json: Rscript tests/reference/automatic.R
suppressMessages(library(forecast))

# R's default prior on the starting values, and its stopping rule, are too rough for a close comparison.
airline <- function(y, lambda) {
  Arima(y, c(0, 1, 1), c(0, 1, 1), lambda = lambda, method = "ML", kappa = 1e9, optim.control = list(reltol = 1e-12))
}

# R's forecasts divide the variance by the degrees of freedom; the engine's plug-in ones divide by n.
means <- function(lambda) {
  fit <- airline(AirPassengers, lambda)
  fit$sigma2 <- fit$sigma2 * (fit$nobs - 2) / fit$nobs
  as.numeric(forecast(fit, 12, biasadj = TRUE)$mean)
}

training <- window(AirPassengers, end = c(1959, 12))
measures <- function(ahead) as.list(accuracy(ahead, AirPassengers)["Test set", c("MAE", "RMSE", "MAPE", "MASE")])

exhaustive <- function(y, d) {
  fit <- auto.arima(y, d = d, max.p = 3, max.q = 3, max.order = 6, stepwise = FALSE, approximation = FALSE)
  list(order = unname(arimaorder(fit)), aicc = fit$aicc)
}

jsonlite::write_json(
  list(
    means = list("0" = means(0), "0.5" = means(0.5), "-0.3" = means(-0.3)),
    holdout = list(
      "Model" = measures(forecast(airline(training, 0), 12)),
      "Naive" = measures(naive(training, 12)),
      "Seasonal naive" = measures(snaive(training, 12))
    ),
    search = list(internet_usage = exhaustive(WWWusage, 1), nile = exhaustive(Nile, 1), lake_huron = exhaustive(LakeHuron, 0))
  ),
  "tests/reference/automatic.json", auto_unbox = TRUE, digits = 10, pretty = TRUE
)
