# References for what EWGoF lacks or gets wrong. Each function takes the sample
# first and returns one number. None of this uses EWGoF.

# The Weibull fit, on logarithms of ratios to the largest value.
ref_fit <- function(x, estimator = "mle", censored = 0) {
  n <- length(x)
  ratio <- sort(x) / max(x)
  z <- ifelse(ratio > 1e-300, log(ratio), log(sort(x)) - log(max(x)))
  if (estimator == "mle") {
    mass <- function(b) sum(exp(b * z)) + censored
    score <- function(b) 1 / b + mean(z) - sum(z * exp(b * z)) / mass(b)
    low <- -0.5 / mean(z)
    shape <- uniroot(score, c(low, 8 * low), extendInt = "downX", tol = 1e-300)$root
    location <- log(mass(shape) / n) / shape
  } else if (estimator == "me") {
    shape <- pi / (sqrt(6) * sd(z))
    location <- mean(z) - digamma(1) / shape
  } else {
    line <- lm.fit(cbind(1, log(qexp((1:n - 0.5) / n))), z)$coefficients
    shape <- 1 / line[[2]]
    location <- line[[1]]
  }
  list(shape = shape, location = location, z = z, y = shape * (z - location))
}

ref_residuals <- function(x, estimator = "mle", censored = 0, params = NULL) {
  if (is.null(params)) {
    return(ref_fit(x, estimator, censored)$y)
  }
  params[1] * log(sort(x) / params[2])
}

# From its default start survreg can end finite and wrong without a warning. So it
# starts 2% from a root found here, and works on logarithms scaled to order one.
ref_survreg <- function(x, censored = 0) {
  near <- ref_fit(x, "mle", censored)
  time <- near$shape * c(near$z, rep(0, censored))
  status <- rep(1:0, c(length(x), censored))
  fit <- survival::survreg(
    survival::Surv(time, status) ~ 1,
    dist = "extreme", init = c(near$shape * near$location + 0.02, 0.02),
    control = survival::survreg.control(rel.tolerance = 1e-13, maxiter = 100)
  )
  list(
    shape = near$shape / fit$scale,
    scale = max(x) * exp(coef(fit)[[1]] / near$shape)
  )
}

ref_chi2 <- function(x, cells = NULL, ...) {
  n <- length(x)
  if (is.null(cells)) cells <- max(4, min(ceiling(2 * n^0.4 - 1e-9), n %/% 5))
  edges <- log(qexp(seq_len(cells - 1) / cells))
  counts <- tabulate(findInterval(ref_residuals(x, ...), edges) + 1, cells)
  chisq.test(counts)$statistic[[1]]
}

# N times the integral of (Fn - F)^2 weight(t) over y, where t = exp(y), up to `end`.
ref_edf_integral <- function(y, units, weight, end) {
  edges <- c(y[1] - 40, y, end)
  pieces <- vapply(seq_len(length(y) + 1), function(i) {
    integrand <- function(v) ((i - 1) / units - pexp(exp(v)))^2 * weight(exp(v))
    # Past y = -40 the integrand is flat, and a cut there keeps its bend in view.
    cuts <- unique(c(edges[i], min(max(-40, edges[i]), edges[i + 1]), edges[i + 1]))
    sum(vapply(seq_along(cuts)[-1], function(k) {
      integrate(integrand, cuts[k - 1], cuts[k], rel.tol = 1e-12, abs.tol = 1e-16)$value
    }, 0))
  }, 0)
  units * sum(pieces)
}

ref_hazard_over_cdf <- function(t) ifelse(t < 1e-300, 1, t / pexp(t))

ref_modified_cvm <- function(x, ...) {
  y <- pmin(ref_residuals(x, ...), 6.5) # the weight is below 1e-280 from there on
  weight <- function(t) exp(-t) * ref_hazard_over_cdf(t)
  ref_edf_integral(y, length(y), weight, 6.5)
}

ref_censored_edf <- function(x, test, censored, ...) {
  y <- ref_residuals(x, censored = censored, ...)
  units <- length(y) + censored
  if (test == "ks") {
    u <- pexp(exp(y))
    return(max(seq_along(u) / units - u, u - (seq_along(u) - 1) / units))
  }
  weight <- if (test == "cvm") function(t) t * exp(-t) else ref_hazard_over_cdf
  ref_edf_integral(y, units, weight, max(y))
}

ref_kl <- function(x, window, ...) {
  y <- ref_residuals(x, ...)
  n <- length(y)
  width <- y[pmin(1:n + window, n)] - y[pmax(1:n - window, 1)]
  mean(exp(y) - y - log(n * width / (2 * window)))
}

ref_laplace_process <- function(x, s, ...) {
  y <- ref_residuals(x, ...)
  sqrt(length(y)) * (colMeans(exp(-outer(y, s))) - gamma(1 - s))
}

ref_lt <- function(x, s, a, ...) {
  sum(exp(a * s - exp(a * s)) * ref_laplace_process(x, s, ...)^2)
}

# With nothing estimated, the covariance of the process is that of exp(-sY).
ref_cq_given <- function(x, s, params) {
  covariance <- gamma(1 - outer(s, s, "+")) - outer(gamma(1 - s), gamma(1 - s))
  mahalanobis(ref_laplace_process(x, s, params = params), FALSE, covariance)[[1]]
}

# Far below the law, the distribution function underflows and its logarithm is y.
ref_ad <- function(x, params) {
  y <- params[1] * (log(sort(x)) - log(params[2]))
  log_u <- ifelse(y < -100, y, pexp(exp(y), log.p = TRUE))
  -length(y) - mean((2 * seq_along(y) - 1) * (log_u - rev(exp(y))))
}

ref_pvalue <- function(x, observed, statistic, resamples) {
  null <- replicate(resamples, statistic(-log(runif(length(x)))))
  (1 + sum(null >= observed - 1e-9)) / (1 + resamples)
}
