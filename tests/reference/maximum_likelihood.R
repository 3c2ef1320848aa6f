# Writes maximum_likelihood.json: R's fits, residuals and forecasts.
# Run from the project's root: Rscript tests/reference/maximum_likelihood.R
library(jsonlite)

case <- function(example, order, seasonal = c(0, 0, 0), period = 1, log = FALSE, gaps = integer(), drift = FALSE,
                 regressors = character()) {
  table <- read.csv(file.path("workbench/examples", paste0(example, ".csv")))
  n <- nrow(table) - 8
  y <- replace(table[1:n, 2], gaps + 1, NA)
  x <- as.matrix(cbind(data.frame(drift = seq_len(n + 8) - 1)[drift], table[regressors]))
  rows <- function(which) if (ncol(x)) x[which, , drop = FALSE]
  # arima stands a large variance, kappa, in for the diffuse start. Its default is too small for four decimals.
  fit <- do.call(arima, list(if (log) log(y) else y, order, list(order = seasonal, period = period), xreg = rows(1:n),
                             method = "ML", kappa = 1e9, optim.control = list(reltol = 1e-14, maxit = 2000)))
  ahead <- predict(fit, 8, rows(n + 1:8))
  names(fit$coef)[names(fit$coef) == "intercept"] <- "mean"
  list(example = example, order = order, seasonal = seasonal, period = period, log = log, gaps = I(gaps), drift = drift,
       regressors = I(regressors), estimate = as.list(fit$coef), std_error = I(unname(sqrt(diag(fit$var.coef)))),
       sigma2 = fit$sigma2, loglik = fit$loglik, aic = fit$aic, last_residuals = as.numeric(tail(fit$residuals, 5)),
       forecast = as.numeric(ahead$pred), forecast_std_error = as.numeric(ahead$se))
}

cases <- list(
  case("lake_huron", c(1, 0, 1)),
  case("internet_usage", c(3, 1, 0)),
  case("internet_usage", c(0, 2, 2), gaps = c(1, 50, 51)),
  case("lynx", c(2, 0, 2), log = TRUE),
  case("presidents", c(3, 0, 0)),
  case("air_passengers", c(0, 1, 1), c(0, 1, 1), 12, log = TRUE),
  case("air_passengers", c(1, 1, 0), c(0, 1, 1), 12, log = TRUE, gaps = c(0, 2, 5, 14, 70, 71, 72, 120)),
  case("uk_gas", c(0, 0, 1), c(1, 1, 0), 4, log = TRUE, drift = TRUE),
  case("seatbelts", c(1, 0, 0), c(1, 0, 0), 12, log = TRUE, regressors = c("petrol_price", "law")),
  case("seatbelts", c(0, 1, 1), c(0, 1, 1), 12, log = TRUE, gaps = c(30, 99), regressors = c("petrol_price", "law"))
)
writeLines(c("[", paste(sapply(cases, toJSON, auto_unbox = TRUE, na = "null", digits = I(10)), collapse = ",\n"), "]"),
           "tests/reference/maximum_likelihood.json")
