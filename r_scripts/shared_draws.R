# Intervals and tests on draws that the library is given too, so that they can be
# compared to nine digits. They need the scripts of the fits.

shared_count <- 39
shared_level <- 0.8
shared_shares <- c(0.1, 0.5)

shared_start <- function() set.seed(1, "Mersenne-Twister")

# Sorted standard exponential samples in rows, as sums of their spacings.
shared_rows <- function(n, censored = 0) {
  shared_start()
  spacings <- matrix(-log(runif(shared_count * n)), n) / (n + censored + 1 - 1:n)
  t(apply(spacings, 2, cumsum))
}

# An estimate, and the central range of `values`, stretched to hold it.
shared_interval <- function(estimate, values) {
  rank <- round((1 - shared_level) / 2 * (shared_count + 1))
  c(estimate, range(estimate, sort(values)[c(rank, shared_count + 1 - rank)]))
}

# `describe(...)` gives the named quantities of one distribution. The reliability is
# taken at the median of x.
shared_intervals <- function(fit, solutions, describe) {
  values <- apply(solutions, 1, describe)
  estimates <- describe(fit)
  found <- lapply(seq_along(estimates), function(i) shared_interval(estimates[[i]], values[i, ]))
  list(
    parameters = unlist(head(found, -4)), quantiles = unlist(tail(found, 4)[1:2]),
    reliability = tail(found, 2)[[1]], mean = tail(found, 1)[[1]]
  )
}

# Of shift + side * W, where W is Weibull. `p` holds the shape, scale and shift.
shared_describe <- function(x, side, estimated) {
  function(p) {
    c(
      p[estimated],
      p[3] + side * qweibull(shared_shares, p[1], p[2], side > 0),
      pweibull(side * (median(x) - p[3]), p[1], p[2], side < 0),
      p[3] + side * p[2] * gamma(1 + 1 / p[1])
    )
  }
}

# With a known bound. Each draw's fit gives the distribution that would have turned the
# draw into a sample with the data's fit. Above 5,000 values, the fits of that many
# stand in, with their errors scaled down.
shared_weibull <- function(x, censored = 0, shift = 0, side = 1, copies = 1) {
  x <- shared_copies(x, copies)
  fit <- sim_fit(sim_row(side * (x - shift)), censored)
  n <- min(length(x), 5000)
  kept <- round(censored * n / length(x))
  null <- lapply(sim_fit(shared_rows(n, kept), kept)[1:2], `^`, sqrt(n / length(x)))
  shapes <- fit$shape / null$shape
  solutions <- cbind(shapes, fit$scale / null$scale^(1 / shapes), shift)
  shared_intervals(c(fit$shape, fit$scale, shift), solutions, shared_describe(x, side, 1:2))
}

# A long sample from a short one, with no ties.
shared_copies <- function(x, copies) c(outer(x, 1 + (seq_len(copies) - 1) / 1000))

# Generalized pivots. `standard(e, s)` turns sorted exponentials into values of the
# standard distribution, whose shape is mapped onto s in (0, 1). For each draw, this
# finds the b, s and c with which standard(e, s) and b * data + c have the same three
# linear estimates. The method takes its derivatives over steps of 1e-5, and gives s
# as the middle of one of 2^19 cells.
shared_solutions <- function(data, standard, fitted, free = c(TRUE, TRUE, TRUE),
                             reach = 1 - 2^-19) {
  n <- length(data)
  h <- 1e-5
  e <- qexp(1:n / (n + 1))
  y <- standard(e, fitted)
  density <- dexp(e) * e * h / (standard(c(e[1], e * (1 + h)), fitted)[-1] - y)
  # Blom's covariance of the order statistics is that of a Brownian bridge.
  u <- 1:n / (n + 1)
  precision <- solve(outer(u, u, pmin) - outer(u, u)) * outer(density, density)
  design <- cbind(y, (standard(e, fitted + h) - y) / h, 1)[, free, drop = FALSE]
  weights <- matrix(0, 3, n)
  weights[free, ] <- solve(t(design) %*% precision %*% design, t(design) %*% precision)
  own <- drop(weights %*% data)
  bend <- function(estimates) if (free[1]) atan2(estimates[2], estimates[1]) else estimates[2]
  t(apply(shared_rows(n), 1, function(e) {
    s <- fitted
    if (free[2]) {
      excess <- function(s) bend(weights %*% standard(e, s)) - bend(own)
      ends <- c(2^-19, reach)
      s <- if (excess(ends[1]) >= 0) 0 else if (excess(ends[2]) < 0) 1 else {
        (floor(2^19 * uniroot(excess, ends, tol = 1e-12)$root) + 0.5) / 2^19
      }
    }
    estimates <- drop(weights %*% standard(e, s))
    b <- if (free[1]) estimates[1] / own[1] else 1
    setNames(c(b, s, estimates[3] - b * own[3], e[1]), c("b", "s", "c", "first"))
  }))
}

shared_bounded <- function(x, mirror = FALSE, method = "mle") {
  fields <- c("shape", "scale", "shift")
  fit <- if (method == "mle") sapply(fields, ft_mle, x = x, mirror = mirror) else {
    unlist(mps_fit(x, mirror)[fields])
  }
  side <- if (mirror) 1 else -1
  near <- if (mirror) min(x) else max(x)
  standard <- function(e, s) {
    if (s == 0) log(e / e[1]) else expm1(log(e / e[1]) * s / (1 - s)) * (1 - s) / s
  }
  found <- shared_solutions(sort(side * (x - near)), standard, 1 / (1 + fit[[1]]), reach = 0.95)
  describe <- shared_describe(x, side, 1:3)
  values <- apply(found, 1, function(p) {
    b <- p[["b"]]
    if (p[["s"]] == 0) { # the Gumbel distribution, where the bound has receded
      at <- function(log_e) near + side * (log_e - log(p[["first"]]) - p[["c"]]) / b
      e <- p[["first"]] * exp(b * side * (median(x) - near) + p[["c"]])
      return(c(
        Inf, Inf, -side * Inf, at(log(qexp(shared_shares, 1, mirror))),
        pexp(e, 1, !mirror), at(digamma(1))
      ))
    }
    shape <- 1 / p[["s"]] - 1
    bound <- -(shape + p[["c"]]) / b
    quantities <- describe(c(shape, shape / b / p[["first"]]^(1 / shape), near + side * bound))
    replace(quantities, 3, near + side * min(bound, 0)) # no bound lies inside the data
  })
  shared_intervals(describe(fit), t(values), identity)
}

shared_generalized <- function(x, ...) {
  names <- c("theta0", "theta1", "theta2")
  fit <- sapply(names, gw_fit, x = x, ...)
  free <- !names %in% names(list(...))
  # theta1 runs from 1e-6 to 1e6, and y is theta0 * log(x / theta2).
  theta1 <- function(s) 1e6^(2 * s - 1)
  y <- function(e, theta1) theta1 * log1p(e) + log(-expm1(-theta1 * log1p(e)))
  data <- fit[[1]] * log(sort(x) / fit[[3]])
  fitted <- (1 + log(fit[[2]], 1e6)) / 2
  found <- shared_solutions(data, function(e, s) y(e, theta1(s)), fitted, free)
  describe <- function(p) {
    theta <- c(fit[[1]] * p[[1]], theta1(p[[2]]), fit[[3]] * exp(-p[[3]] / p[[1]] / fit[[1]]))
    life <- function(e) fit[[3]] * exp((y(e, theta[2]) - p[[3]]) / theta[1])
    mean <- integrate(function(v) life(exp(v)) * exp(v - exp(v)), -40, 6, rel.tol = 1e-12)
    at_median <- p[[1]] * fit[[1]] * log(median(x) / fit[[3]]) + p[[3]]
    edges <- list("0" = c(theta[1], 0, Inf), "1" = c(if (free[1]) Inf else theta[1], Inf, theta[3]))
    c(
      c(edges[[as.character(p[[2]])]], theta)[which(free)], life(qexp(shared_shares)),
      exp(-expm1(gw_log1pexp(at_median) / theta[2])), mean$value
    )
  }
  shared_intervals(c(1, fitted, 0), found, describe)
}

# A test's figures from its statistic and its simulated null. NA is a failed refit.
shared_result <- function(statistic, null, sides = 1) {
  null <- null[!is.na(null)]
  count <- sum(null >= statistic)
  if (sides == 2) count <- min(count, sum(null <= statistic))
  pvalue <- min(1, sides * (1 + count) / (1 + length(null)))
  rank <- floor(0.1 / sides * (length(null) + 1))
  list(
    statistic = statistic, pvalue = pvalue, null = null,
    error = sqrt(pvalue * (sides - pvalue) / length(null)),
    critical = sort(null)[c(if (sides == 2) rank, length(null) + 1 - rank)]
  )
}

shared_ad <- function(hazard) {
  n <- length(hazard)
  -n - mean((2 * 1:n - 1) * (log(-expm1(-hazard)) - rev(hazard)))
}

shared_bounded_test <- function(x, mirror = FALSE, method = "mle") {
  side <- if (mirror) 1 else -1
  statistic <- function(x) {
    if (method == "mle") ft_statistic(x, "ad", mirror) else shared_ad(mps_fit(x, mirror)$hazard)
  }
  shape <- if (method == "mle") ft_mle(x, "shape", mirror) else mps_fit(x, mirror)$shape
  shared_result(statistic(x), apply(side * shared_rows(length(x))^(1 / shape), 1, statistic))
}

shared_generalized_test <- function(x, ...) {
  theta <- sapply(c("theta0", "theta1", "theta2"), gw_fit, x = x, ...)
  rows <- theta[3] * ((1 + shared_rows(length(x)))^theta[2] - 1)^(1 / theta[1])
  shared_result(gw_statistic(x, "ad", ...), apply(rows, 1, gw_statistic, "ad", ...))
}

# Above 5,000 values, the null of that many is drawn in toward its centre.
shared_large_test <- function(x, copies) {
  x <- shared_copies(x, copies)
  gini <- function(rows) sim_gini(rows) / (ncol(rows) - 1)
  null <- 0.5 + (gini(shared_rows(5000)) - 0.5) * sqrt(5000 / length(x))
  shared_result(gini(sim_row(x)), null, sides = 2)
}

# The exponential test of values that lie `offset` steps beyond multiples of the step.
# The resamples have the mean whose 4,000 rounded quantiles have the mean of x. That
# mean is corrected for as long as the miss shrinks.
shared_rounded_exponential <- function(x, step, offset) {
  lowest <- if (offset == 0 && min(x) > 0) 1 else 0
  rounded <- function(v) step * (pmax(round(v / step - offset), lowest) + offset)
  correction <- function(scale) mean(x) / mean(rounded(scale * qexp(ppoints(4000))))
  scale <- mean(x)
  for (pass in 1:29) {
    better <- scale * correction(scale)
    if (abs(log(correction(better))) >= abs(log(correction(scale)))) break
    scale <- better
  }
  n <- length(x)
  statistic <- function(v) {
    (1 / (12 * n) + sum((pexp(sort(v) / mean(v)) - ppoints(n, 0.5))^2)) * (1 + 0.16 / n)
  }
  resampled <- function(e) statistic(rounded(scale * e / mean(e)))
  shared_result(statistic(x), apply(shared_rows(n), 1, resampled))
}

# The three-parameter Weibull test of values that are rounded to whole steps.
shared_rounded_test <- function(x, step) {
  cells <- sort(round(x / step))
  hazard <- function(p, at) (pmax(at - p[3], 0) / exp(p[2]))^exp(p[1])
  loss <- function(p) -sum(log(exp(-hazard(p, cells - 0.5)) - exp(-hazard(p, cells + 0.5))))
  p <- c(log(2), log(2 * sd(cells)), cells[1] - 1)
  p <- optim(p, loss, control = list(reltol = 1e-12, maxit = 5000))$par
  # Newton's steps give the rest of the digits. No unit fails before the bound.
  left <- "exp(-(EDGE / exp(b))^exp(a))"
  edge <- function(side) sub("EDGE", sprintf("(cell %s 0.5 - shift)", side), left)
  term <- function(from, cell) {
    code <- str2lang(sprintf("log(%s - %s)", from, edge("+")))
    at <- list(cell = cell, a = p[1], b = p[2], shift = p[3])
    eval(deriv(code, c("a", "b", "shift"), hessian = TRUE), at)
  }
  for (pass in 1:3) {
    cut <- cells - 0.5 <= p[3]
    terms <- list(term("1", cells[cut]), term(edge("-"), cells[!cut]))
    total <- function(part) colSums(attr(terms[[1]], part)) + colSums(attr(terms[[2]], part))
    p <- p - unname(solve(total("hessian"), total("gradient")))
  }
  value <- function(e) p[3] + exp(p[2]) * e^exp(-p[1])
  statistic <- function(cells) {
    share <- ave(cells, cells, FUN = function(tied) ppoints(length(tied), 0.5))
    left <- (1 - share) * exp(-hazard(p, cells - 0.5)) + share * exp(-hazard(p, cells + 0.5))
    ft_statistic(value(-log(left)), "ad", TRUE)
  }
  shared_result(statistic(cells), apply(round(value(shared_rows(length(x)))), 1, statistic))
}
