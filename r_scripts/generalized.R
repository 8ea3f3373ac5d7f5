# A second reference for the generalized Weibull law, in base R:
#   F(x) = 1 - exp(1 - (1 + (x / theta2)^theta0)^(1 / theta1)).
# gw_fit and gw_statistic return one number, or NA where the likelihood has no
# interior maximum. A parameter that is NA is estimated; any other is held fixed.
#
# The search works on p = (slope, intercept, log theta1), with
# (x / theta2)^theta0 = exp(slope * z + intercept) and z a logarithm of x.

gw_log1pexp <- function(y) (y + abs(y)) / 2 + log1p(exp(-abs(y)))

# log(x / origin), for values a rounding step apart or 600 decades apart.
gw_logs <- function(x, origin) {
  z <- log(x / origin)
  far <- abs(z) > 700
  z[far] <- log(x[far]) - log(origin)
  near <- abs(z) < 0.5
  z[near] <- log1p((x[near] - origin) / origin)
  z
}

# The log-likelihood of z, with its gradient and Hessian in p.
gw_likelihood <- function(p, z) {
  if (!all(is.finite(p)) || p[1] <= 0) return(list(value = -Inf))
  n <- length(z)
  power <- exp(-p[3])
  y <- p[1] * z + p[2]
  size <- abs(y)
  soft <- log1p(exp(-size))
  s <- (size + y) / 2 + soft
  log_up <- (y - size) / 2 - soft
  up <- exp(log_up)
  down <- exp(-s)
  q <- power * s
  hazard <- expm1(q)
  w <- power * up
  l_y <- down - w * hazard
  l_yy <- -down * (up + w * hazard) - w * w * (1 + hazard)
  l_yv <- w * (hazard + q * (1 + hazard))
  zl_yy <- z * l_yy
  cross <- c(sum(zl_yy), sum(z * l_yv), sum(l_yv))
  hessian <- c(
    sum(z * zl_yy) - n / p[1]^2, cross[1], cross[2],
    cross[1], sum(l_yy), cross[3],
    cross[2], cross[3], -sum(q * (hazard + q * (1 + hazard)))
  )
  dim(hessian) <- c(3, 3)
  value <- n * (log(p[1]) - p[3]) + sum(log_up + q - hazard)
  list(
    value = if (is.finite(value + sum(hessian))) value else -Inf,
    gradient = c(n / p[1] + sum(z * l_y), sum(l_y), sum(q * hazard - 1)),
    hessian = hessian
  )
}

# The gradient's last two parts added. At a small theta1 they nearly cancel, so the
# difference of log(1 + e^y) and plogis(y) is taken from its series.
gw_ridge <- function(p, z) {
  y <- p[1] * z + p[2]
  up <- plogis(y)
  more <- rowSums(outer(up, 2:24, function(u, k) u^k / k))
  more <- ifelse(up < 0.2, more, gw_log1pexp(y) - up)
  sum(exp(-p[3]) * more * expm1(exp(-p[3]) * gw_log1pexp(y)) - up)
}

# Newton's method on the slope, the intercept or both, until a step would gain less
# than `enough`. The likelihood is concave in them. NULL if it does not settle.
gw_newton <- function(p, free, z, enough = 1e-19) {
  at <- gw_likelihood(p, z)
  if (at$value == -Inf) return(NULL)
  for (i in 1:300) {
    g <- at$gradient[free]
    h <- -at$hessian[free, free]
    step <- if (length(free) == 1) g / h else
      c(h[4] * g[1] - h[2] * g[2], h[1] * g[2] - h[2] * g[1]) / (h[1] * h[4] - h[2]^2)
    gain <- sum(step * g)
    if (!is.finite(gain) || gain < 0) return(NULL)
    if (gain < enough * (1 + abs(at$value))) {
      tilt <- at$gradient[3] + sum(at$hessian[3, free] * step)
      if (2 %in% free && p[3] < -5 && abs(tilt) < 1e-9) {
        tilt <- gw_ridge(p, z) - at$gradient[2] + sum(at$hessian[3, free] * step)
      }
      p[free] <- p[free] + step
      return(list(p = p, value = at$value + gain / 2, tilt = tilt))
    }
    repeat {
      trial <- p
      trial[free] <- p[free] + step
      there <- gw_likelihood(trial, z)
      if (there$value >= at$value - 1e-11 * (1 + abs(at$value))) break
      step <- step / 2
    }
    p <- trial
    at <- there
  }
  NULL
}

# The maximum at one theta1, by optim from a plain start, then polished.
gw_cold <- function(theta1, free, z) {
  top <- theta1 * log(3)
  top <- top + log(-expm1(-top))  # where the cumulative hazard is 2
  p <- c(1, 0, log(theta1))
  if (1 %in% free) {
    p[1] <- if (2 %in% free) (1 + theta1) / diff(range(z)) else
      if (max(z) < 0 && top < 0) top / max(z) else min(1, theta1) / max(abs(z))
  }
  if (2 %in% free) p[2] <- top - p[1] * max(z)
  at <- function(part) gw_likelihood(replace(p, free, part), z)
  if (at(p[free])$value == -Inf) return(NULL)
  p[free] <- optim(
    p[free], function(part) at(part)$value, function(part) at(part)$gradient[free],
    method = "BFGS",
    control = list(fnscale = -length(z), parscale = c(p[1], 1)[free], reltol = 1e-4)
  )$par
  gw_newton(p, free, z)
}

# The maximum at log theta1 = v, from the line through two maxima nearby.
gw_warm <- function(v, one, two, free, z, enough = 1e-19) {
  apart <- two$p[3] - one$p[3]
  t <- if (apart == 0) 0 else (v - one$p[3]) / apart
  slope <- one$p[1] * (two$p[1] / one$p[1])^t
  p <- c(slope, one$p[2] + t * (two$p[2] - one$p[2]), v)
  tame <- gw_log1pexp(p[1] * max(z) + p[2]) * exp(-v) < 10
  found <- if (isTRUE(tame)) gw_newton(p, free, z, enough)
  if (is.null(found)) gw_cold(exp(v), free, z) else found
}

# The profile likelihood on a grid of theta1 from 1e-6 to 1e6, in rising order. With
# theta2 given there is no edge at zero, and the grid goes on while it still rises.
gw_profile <- function(free, z) {
  middle <- gw_cold(1, free, z)
  if (is.null(middle)) return(list())
  walk <- function(stops) {
    path <- list(middle, middle)
    for (v in stops) {
      last <- path[[length(path)]]
      if (last$value < middle$value - 30 - length(z) && last$tilt * v < 0) break
      found <- gw_warm(v, last, path[[length(path) - 1]], free, z, enough = 1e-9)
      if (is.null(found)) break
      path[[length(path) + 1]] <- found
    }
    path[-(1:2)]
  }
  down <- if (2 %in% free) c(-0.5, -1, -1.7, -3, -6, log(1e-6)) else -690^((-1:20) / 20)
  up <- c(seq(0.45, 4.5, by = 0.45), 5.2, 6, 7, 8, 10, 12, log(1e6))
  c(rev(walk(down)), list(middle), walk(up))
}

# The highest peak of the profile; NULL if an end of the grid is higher.
gw_highest <- function(free, z) {
  # If no value is below a given theta2, the likelihood rises with theta1 for ever.
  if (!(2 %in% free) && min(z) >= 0) return(NULL)
  path <- gw_profile(free, z)
  last <- length(path)
  if (last < 2) return(NULL)
  tilt <- vapply(path, function(point) point$tilt, 0)
  best <- NULL
  height <- max(
    -Inf, if (tilt[1] < 0) path[[1]]$value, if (tilt[last] > 0) path[[last]]$value
  )
  for (i in which(tilt[-last] > 0 & tilt[-1] <= 0)) {
    at <- function(v) gw_warm(v, path[[i]], path[[i + 1]], free, z)
    tilt_at <- function(v) c(at(v)$tilt, NA)[1]
    peak <- tryCatch(
      at(uniroot(
        tilt_at, c(path[[i]]$p[3], path[[i + 1]]$p[3]),
        f.lower = tilt[i], f.upper = tilt[i + 1], tol = 1e-14
      )$root),
      warning = function(condition) NULL
    )
    if (is.null(peak)) return(NULL)
    if (peak$value > height) {
      best <- peak
      height <- peak$value
    }
  }
  best
}

gw_theta1_alone <- function(z) {
  s <- gw_log1pexp(z)
  if (max(s) == 0) return(NULL)
  score <- function(r) mean(r * (s / max(s)) * expm1(r * (s / max(s)))) - 1
  r <- uniroot(score, c(0.5, log(length(z)) + 2), tol = 1e-15)$root
  list(p = c(1, 0, log(max(s) / r)))
}

# theta, the log-likelihood and the sorted y = theta0 * log(x / theta2); or NULL.
gw_estimate <- function(x, theta) {
  x <- sort(x)
  if (length(x) < 3 || x[1] <= 0 || x[1] == x[length(x)]) return(NULL)
  origin <- if (is.na(theta[3])) x[1] else theta[3]
  given0 <- if (is.na(theta[1])) 1 else theta[1]
  z <- given0 * gw_logs(x, origin)
  free <- which(is.na(theta[c(1, 3)]))
  found <- if (is.na(theta[2])) {
    if (length(free)) gw_highest(free, z) else gw_theta1_alone(z)
  } else {
    if (length(free)) gw_cold(theta[2], free, z) else list(p = c(1, 0, log(theta[2])))
  }
  if (is.null(found)) return(NULL)
  p <- found$p
  root <- exp(-p[2] / (p[1] * given0) / 2)
  theta <- c(p[1] * given0, exp(p[3]), origin * root * root)
  if (!all(is.finite(theta) & theta >= .Machine$double.xmin)) return(NULL)
  value <- gw_likelihood(p, z)$value + length(x) * log(given0) - sum(log(x))
  list(theta = theta, log_likelihood = value, y = p[1] * z + p[2])
}

# field is "theta0", "theta1", "theta2" or "log_likelihood".
gw_fit <- function(x, field, theta0 = NA, theta1 = NA, theta2 = NA) {
  place <- match(field, c("theta0", "theta1", "theta2", "log_likelihood"))
  stopifnot(!is.na(place))
  fit <- gw_estimate(x, c(theta0, theta1, theta2))
  if (is.null(fit)) NA_real_ else c(fit$theta, fit$log_likelihood)[place]
}

# test is "ks" (with Bolshev's correction), "cvm" or "ad".
gw_statistic <- function(x, test, theta0 = NA, theta1 = NA, theta2 = NA) {
  stopifnot(test %in% c("ks", "cvm", "ad"))
  fit <- gw_estimate(x, c(theta0, theta1, theta2))
  if (is.null(fit)) return(NA_real_)
  n <- length(x)
  i <- seq_len(n)
  hazard <- expm1(gw_log1pexp(fit$y) / fit$theta[2])
  u <- -expm1(-hazard)
  log_u <- ifelse(fit$y < -700 & u < 1e-17, fit$y - log(fit$theta[2]), log(u))
  switch(test,
    ks = (6 * n * max(i / n - u, u - (i - 1) / n) + 1) / (6 * sqrt(n)),
    cvm = 1 / (12 * n) + sum((u - (2 * i - 1) / (2 * n))^2),
    ad = -n - sum((2 * i - 1) * (log_u - rev(hazard))) / n
  )
}
