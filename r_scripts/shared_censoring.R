# The bootstraps of censored data, on the draws of shared_draws.R. They need that script
# and censoring.R. Each makes its censored data from a complete sample x.

# The total time on test, where each unit is censored at 1.3 times another unit's life.
shared_censored_test <- function(x) {
  on_rows <- function(f, time, failed) f(time, ifelse(failed, time, NA), rep(1, length(x)))
  statistic <- function(time, failed) on_rows(life_statistics, time, failed)$ttt
  time <- pmin(x, 1.3 * rev(x))
  failed <- time == x
  fit <- on_rows(life_fit, time, failed)

  # The Kaplan-Meier estimate of the censoring. At a tie, the failure comes first.
  stops <- sort(unique(time[!failed]))
  passing <- cumprod(sapply(stops, function(t) {
    sum(time > t) / sum(time > t | time == t & !failed)
  }))
  # A failed unit's censoring time, given that it is no earlier than the failure.
  later_stop <- function(t) {
    reached <- c(1, passing)[1 + sum(stops < t)]
    c(stops, Inf)[1 + sum(passing >= (1 - runif(1)) * reached)]
  }

  # Each column is a resample. A unit first draws whether it fails, and then when.
  shared_start()
  ends <- replicate(shared_count, sort(c(time[!failed], sapply(sort(time[failed]), later_stop))))
  chance <- pweibull(ends, fit$shape, fit$scale)
  fails <- runif(length(ends)) < chance
  ends[fails] <- qweibull(chance[fails] * (1 - runif(sum(fails))), fit$shape, fit$scale)
  null <- sapply(seq_len(shared_count), function(i) statistic(ends[, i], fails[, i]))
  shared_result(statistic(time, failed), null)
}

# The test of counts, where every third unit is withdrawn at the second inspection.
shared_inspected_test <- function(x, times) {
  # The ways to end, in order of time: failed by an inspection, or withdrawn at it.
  lower <- c(rbind(c(0, head(times, -1)), times))
  upper <- c(rbind(times, NA))
  last <- ifelse(seq_along(x) %% 3 == 0, 2, length(times))
  passed <- findInterval(x, times, left.open = TRUE)
  counts <- tabulate(pmin(2 * passed + 1, 2 * last), length(lower))
  fit <- life_fit(lower, upper, counts)

  # The chance of each way, for a unit that gets that far.
  failing <- -expm1(-diff(c(0, (times / fit$scale)^fit$shape)))
  leaving <- (counts / rev(cumsum(rev(counts))))[is.na(upper)]
  ended <- 1 - cumprod(1 - c(rbind(failing, leaving)))
  shared_start()
  null <- replicate(shared_count, {
    ways <- 1 + findInterval(runif(length(x)), ended)
    life_grouped(lower, upper, tabulate(ways, length(lower)))
  })
  shared_result(life_grouped(lower, upper, counts), null)
}
