# Simulations in base R, to hold the library's own against. None of this uses EWGoF.
#
# Each result is a row of (value, low, high): R's own estimate, and the band in which
# another simulation of the same size must fall. Where R counts b of its draws beyond
# some point, and the other counts a, the a + b are split at random between the two.
# By Hoeffding's inequality, (a - b)^2 > 2 L (a + b) has a probability below 2 exp(-L).

sim_draws <- 40000
sim_L <- 21

# The counts that the other simulation may have where R has `count`.
sim_band <- function(count) {
  if (count > sim_draws / 2) {
    return(sim_draws - rev(sim_band(sim_draws - count)))
  }
  count + sim_L + c(-1, 1) * (sqrt(sim_L^2 + 4 * sim_L * count) + 1)
}

sim_share <- function(count) (1 + c(count, sim_band(count))) / (1 + sim_draws)

sim_quantile <- function(values, p) {
  rank <- round(p * (sim_draws + 1))
  band <- sim_band(rank)
  sort(values)[c(rank, floor(band[1]), ceiling(band[2]))]
}

sim_upper <- function(observed, null) sim_share(sum(null >= observed - 1e-9))

sim_both <- function(observed, null) {
  pmin(1, 2 * pmin(sim_upper(observed, null), sim_upper(-observed, -null)))
}

# Sorted standard exponential samples in rows, without their censored ends.
sim_rows <- function(n, left = 0, right = 0) {
  set.seed(n, "Mersenne-Twister")
  e <- matrix(rexp(sim_draws * (left + n + right)), sim_draws)
  matrix(e[order(row(e), e)], sim_draws, byrow = TRUE)[, left + 1:n]
}

sim_row <- function(x) matrix(sort(x), 1)

# A case's samples are of one size, so they share a null.
sim_known <- new.env()
sim_once <- function(x, value) {
  key <- as.character(length(x))
  if (is.null(sim_known[[key]])) sim_known[[key]] <- value
  sim_known[[key]]
}

# Maximum likelihood for each row, by Newton's method on the logarithm of the shape.
sim_fit <- function(x, censored = 0) {
  n <- ncol(x)
  z <- log(x / x[, n])
  average <- rowMeans(z)
  shape <- 1.28 / sqrt(rowMeans(z^2) - average^2)
  for (pass in 1:50) {
    w <- exp(shape * z)
    mass <- rowSums(w) + censored
    tilted <- rowSums(w <- w * z) / mass
    slope <- 1 / shape + shape * (rowSums(w * z) / mass - tilted^2)
    step <- pmax(pmin((1 / shape + average - tilted) / slope, 1), -1)
    shape <- shape * exp(step)
    if (max(abs(step)) < 1e-4) break # the next would be below 1e-7
  }
  location <- log((rowSums(exp(shape * z)) + censored) / n) / shape
  list(shape = shape, scale = x[, n] * exp(location), t = exp(shape * (z - location)))
}

sim_ad <- function(t) {
  n <- ncol(t)
  weights <- 2 * (1:n) - 1
  drop(-n - (log(-expm1(-t)) %*% weights - t %*% rev(weights)) / n) * (1 + 0.2 / sqrt(n))
}

sim_ks <- function(t, censored) {
  units <- ncol(t) + censored
  gaps <- abs(-expm1(-t) - (col(t) - 0.5) / units)
  gaps[cbind(seq_len(nrow(t)), max.col(gaps, "first"))]
}

sim_st1 <- function(x) {
  d <- rowMeans(log(x)) - log(x)
  (rowMeans(d * d * d) / rowMeans(d * d)^1.5 - 1.139547)^2
}

sim_gini <- function(x) drop(x %*% (2 * seq_len(ncol(x)) - ncol(x) - 1)) / rowSums(x)

sim_ts <- function(x, left, right) {
  n <- ncol(x)
  units <- left + n + right
  means <- vapply(left + 1:n, function(i) {
    integrate(function(u) log(qexp(u)) * dbeta(u, i, units + 1 - i), 0, 1)$value
  }, 0)
  spacings <- log(x[, -1, drop = FALSE] / x[, -n, drop = FALSE])
  drop(spacings %*% ((n - 2):0 / diff(means))) / drop(spacings %*% (1 / diff(means)))
}

# `statistic` takes rows, and `tail` is sim_upper or sim_both.
sim_pvalue <- function(x, statistic, tail = sim_upper, left = 0, right = 0) {
  tail(statistic(sim_row(x)), sim_once(x, statistic(sim_rows(length(x), left, right))))
}

sim_fitted_ad <- function(x) sim_ad(sim_fit(x)$t)

# Each null sample is made to have, as its fit, the law whose rounded quantiles have
# the fit of x.
sim_rounded <- function(x, step) {
  rounded <- function(e, law) step * pmax(round(law[2] * e^(1 / law[1]) / step), 1)
  fitted <- function(x) unlist(sim_fit(sim_row(x))[c("shape", "scale")])
  law <- target <- fitted(x)
  for (pass in 1:20) law <- law * target / fitted(rounded(qexp(ppoints(4000)), law))
  rows <- matrix(rounded(sim_fit(sim_rows(length(x)))$t, law), sim_draws)
  sim_upper(sim_fitted_ad(sim_row(x)), sim_fitted_ad(rows))
}

# The share of samples whose smaller p-value, of ad and st1, is as small as x's. Three
# counts enter: that share, the smaller p-value, and its place in the other test's null.
sim_battery <- function(x) {
  both <- function(x) cbind(sim_fitted_ad(x), sim_st1(x))
  null <- sim_once(x, both(sim_rows(length(x))))
  least <- min(colSums(sweep(null, 2, both(sim_row(x)), ">=")))
  count <- sum(pmin(rank(-null[, 1]), rank(-null[, 2])) <= least)
  reach <- sim_band(count) - count + 2 * (sim_band(least) - least)
  (1 + count + c(0, reach)) / (1 + sim_draws)
}

sim_critical <- function(x, levels) {
  null <- sim_fitted_ad(sim_rows(length(x)))
  t(vapply(1 - levels, sim_quantile, numeric(3), values = null))
}

# 90% limits for the shape, the scale and the B10 life, from the laws of their pivots.
sim_intervals <- function(x, censored = 0) {
  fit <- sim_fit(sim_row(x), censored)
  null <- sim_fit(sim_rows(length(x), 0, censored), censored)
  limits <- function(values) rbind(sim_quantile(values, 0.05), sim_quantile(values, 0.95))
  life <- function(p) {
    pivot <- null$shape * (log(qexp(p)) - log(null$scale))
    limits(fit$scale * exp(pivot / fit$shape))
  }
  list(shape = limits(fit$shape / null$shape), scale = life(pexp(1)), b10 = life(0.1))
}

sim_mean_life <- function(x) {
  lives <- mean(x) / rowMeans(sim_rows(length(x)))
  rbind(sim_quantile(lives, 0.05), sim_quantile(lives, 0.95))
}
