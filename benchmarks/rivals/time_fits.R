# Times arima, with its defaults, on the cases in a JSON file. Prints [seconds, log-likelihood] for each.
cases <- jsonlite::fromJSON(commandArgs(TRUE)[1], simplifyDataFrame = FALSE)
timed <- function(case) {
  times <- numeric()
  repeat {
    began <- Sys.time()
    model <- suppressWarnings(arima(case$y, order = case$order, seasonal = list(order = case$seasonal, period = case$period)))
    times[length(times) + 1] <- difftime(Sys.time(), began, units = "secs")
    if (sum(times) >= 0.5) return(c(median(times), model$loglik))
  }
}
cat(jsonlite::toJSON(lapply(cases, timed), digits = NA))
