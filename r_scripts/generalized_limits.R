# The large-sample null distributions of the generalized Weibull statistics. They need
# generalized.R and shared_draws.R.
#
# The empirical process tends to a Gaussian one with the covariance
# min(s, t) - st - g(s)' I^-1 g(t), where g is the derivative of F in the estimated
# parameters, and I is their information.

# g and the scores at the shares plogis(t), by deriv(), for theta0 = theta2 = 1.
limit_derivatives <- function(t, theta1, estimated) {
  hazard <- "expm1(log1p(exp(theta0 * (z - log(theta2)))) / theta1)"
  log_density <- paste(
    "log(theta0 / theta1) + theta0 * (z - log(theta2)) +",
    "(1 / theta1 - 1) * log1p(exp(theta0 * (z - log(theta2)))) -", hazard
  )
  z <- log(expm1(theta1 * log1p(-plogis(-t, log.p = TRUE))))
  at <- list(z = z, theta0 = 1, theta1 = theta1, theta2 = 1)
  gradient <- function(code) attr(eval(deriv(str2lang(code), estimated), at), "gradient")
  list(g = gradient(hazard) * plogis(-t), scores = gradient(log_density))
}

# The trapezoid rule in the logit of the share.
limit_nodes <- seq(-40, 40, 0.02)
limit_weights <- 0.02 * dlogis(limit_nodes)

# g at the shares plogis(t), for parameters whose information is the identity.
limit_g <- function(t, theta1, estimated) {
  if (!length(estimated)) return(matrix(0, length(t), 0))
  scores <- limit_derivatives(limit_nodes, theta1, estimated)$scores
  root <- chol(crossprod(scores * sqrt(limit_weights)))
  limit_derivatives(t, theta1, estimated)$g %*% solve(root)
}

# The chance that W2 or A2 exceeds x. The kernel is expanded in the first 80
# eigenfunctions of the simple hypothesis; its 76 largest eigenvalues are kept, and the
# rest enter by their sum. Imhof's integral then inverts the characteristic function.
limit_tail <- function(test, theta1, estimated) {
  u <- plogis(limit_nodes)
  g <- limit_g(limit_nodes, theta1, estimated)
  k <- 1:80
  if (test == "cvm") {
    simple <- 1 / (pi * k)^2
    basis <- sqrt(2) * sin(pi * outer(u, k))
    whole <- 1 / 6
  } else {
    simple <- 1 / (k * (k + 1))
    # The derivatives of Legendre's polynomials, by their own recurrence.
    slopes <- cbind(0, 1, matrix(0, length(u), 79))
    for (j in 1:79) {
      slopes[, j + 2] <- ((2 * j + 1) * (2 * u - 1) * slopes[, j + 1] - (j + 1) * slopes[, j]) / j
    }
    root <- sqrt(dlogis(limit_nodes))
    basis <- 2 * root * sweep(slopes[, -1], 2, sqrt((2 * k + 1) * simple), "*")
    g <- g / root
    whole <- 1
  }
  removed <- crossprod(basis * limit_weights, g)
  lambda <- head(eigen(diag(simple) - tcrossprod(removed), TRUE, TRUE)$values, 76)
  shift <- whole - sum(limit_weights * g^2) - sum(lambda)
  w <- seq(0.05, 800, 0.1) / lambda[1]
  products <- outer(w, lambda)
  angle <- rowSums(atan(products)) / 2
  size <- w * exp(rowSums(log1p(products^2)) / 4)
  function(x) 0.5 + sum(sin(angle - (x - shift) * w / 2) / size) * 0.1 / lambda[1] / pi
}

limit_estimated <- function(...) setdiff(c("theta0", "theta1", "theta2"), names(list(...)))

limit_quadratic <- function(x, test, ...) {
  tail <- limit_tail(test, gw_fit(x, "theta1", ...), limit_estimated(...))
  ends <- if (test == "cvm") c(0.02, 1) else c(0.2, 5)
  point <- function(level) uniroot(function(x) tail(x) - level, ends, tol = 1e-13)$root
  list(pvalue = tail(gw_statistic(x, test, ...)), points = sapply(c(0.1, 0.05, 0.01), point))
}

# Kolmogorov's statistic. A path is drawn at 64 steps, and between two of them its
# largest size is drawn as that of a Brownian bridge.
limit_supremum <- function(x, ...) {
  u <- 1:63 / 64
  g <- limit_g(qlogis(u), gw_fit(x, "theta1", ...), limit_estimated(...))
  root <- chol(outer(u, u, pmin) - outer(u, u) - tcrossprod(g))
  shared_start()
  paths <- matrix(qnorm(runif(shared_count * 63)), shared_count, byrow = TRUE) %*% root
  e <- matrix(-log(runif(shared_count * 64)), shared_count, byrow = TRUE)
  from <- cbind(0, paths)
  to <- cbind(paths, 0)
  peaks <- (abs(from + to) + sqrt((to - from)^2 + 2 * e / 64)) / 2
  shared_result(gw_statistic(x, "ks", ...), apply(peaks, 1, max))
}

# The p-value by a model that the paper prints, from its parameters.
limit_printed <- function(x, test, model, p, ...) {
  z <- (gw_statistic(x, test, ...) - tail(p, 1)) / tail(p, 2)[1]
  if (model == "johnson_sb") return(pnorm(p[1] + p[2] * qlogis(z), lower.tail = FALSE))
  pbeta(p[3] * z / (1 + (p[3] - 1) * z), p[1], p[2], lower.tail = FALSE)
}
