# Forecasts each case of a JSON file with auto.arima, and prints the forecasts and the processor time as JSON.
suppressMessages({library(forecast); library(jsonlite)})

run <- function(case) {
  y <- ts(as.numeric(case$train), frequency = case$period)
  start <- proc.time()
  ahead <- forecast(auto.arima(y), h = length(case$test), level = 95)
  seconds <- sum((proc.time() - start)[1:2])
  list(forecast = as.numeric(ahead$mean), lower_95 = as.numeric(ahead$lower), upper_95 = as.numeric(ahead$upper), seconds = seconds)
}

cases <- fromJSON(commandArgs(TRUE)[1], simplifyDataFrame = FALSE)
invisible(run(cases[[1]]))
cat(toJSON(lapply(cases, run), digits = NA))
