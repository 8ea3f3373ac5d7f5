# A second implementation of the laws with a shift, in base R.
#
# ft_mle, ft_grid and ft_statistic take a sample and return one number, or NA where
# the method has no answer. The law is bounded above; with mirror = TRUE, below.
# `field` is "scale", "shape" or "shift", and for the grid also "r_squared".
#
# The unknown is the gap between the bound and the nearest point, in ranges of the
# points, so that no unit overflows.

# Maximum likelihood, with the shift estimated or given.
ft_mle <- function(x, field, mirror = FALSE, shift = NULL) {
  v <- ft_descending(x, mirror)
  if (is.null(v)) return(NA_real_)
  if (is.null(shift)) {
    width <- v[1] - v[length(v)]
    d <- (v[1] - v) / width
    gap <- ft_likeliest_gap(d)
    if (!is.finite(gap)) return(NA_real_)
    bound <- v[1] + gap * width
    distance <- (d + gap) * width
  } else {
    bound <- if (mirror) -shift else shift
    distance <- bound - v
  }
  if (bound <= v[1]) return(NA_real_)
  fit <- ft_weibull(ft_logs(distance))
  ft_field(field, mirror, distance, bound, fit$shape, fit$log_scale)
}

# The probability grid. `shift` is "three_point", "straightest" or a number.
# `intervals` = 0 is no grouping; `low` and `high` are the limits of the groups.
ft_grid <- function(x, field, mirror = FALSE, shift = "three_point",
                    intervals = NULL, low = min(x), high = max(x)) {
  v <- ft_descending(x, mirror)
  if (is.null(v)) return(NA_real_)
  n <- length(v)
  if (is.null(intervals)) intervals <- if (n > 30) min(max(n %/% 4, 7), 40) else 0
  ends <- if (mirror) c(-low, -high) else c(high, low)
  points <- if (intervals > 0) {
    ft_groups(v, intervals, ends[1], ends[2])
  } else {
    list(x = v, below_first = v[1] - v, p = (seq_len(n) - 0.3) / (n + 0.4))
  }
  if (length(points$x) < 3) return(NA_real_)
  y <- log(-log1p(-points$p))
  if (is.character(shift)) {
    width <- max(points$below_first)
    d <- points$below_first / width
    rule <- switch(shift, three_point = ft_three_point, straightest = ft_straightest)
    gap <- rule(d, y)
    if (!is.finite(gap)) return(NA_real_)
    bound <- points$x[1] + gap * width
    distance <- (d + gap) * width
  } else {
    bound <- if (mirror) -shift else shift
    distance <- bound - points$x
  }
  if (bound <= v[1] || distance[1] <= 0) return(NA_real_)
  z <- ft_logs(distance)
  if (field == "r_squared") return(cor(z, y)^2)
  line <- unname(coef(lm(y ~ z)))
  ft_field(field, mirror, distance, bound, line[2], -line[1] / line[2])
}

# "ks", "cvm" or "ad" under the maximum likelihood fit, or under its limit, Gumbel's
# law, where there is no finite shift.
ft_statistic <- function(x, test, mirror = FALSE) {
  v <- ft_descending(x, mirror)
  n <- length(v)
  if (n < 5) return(NA_real_)
  d <- (v[1] - v) / (v[1] - v[n])
  gap <- ft_likeliest_gap(d)
  if (is.na(gap)) return(NA_real_)
  hazard <- ft_weibull(if (is.finite(gap)) log1p(d / gap) else d)$hazard
  u <- -expm1(-hazard)
  i <- seq_len(n)
  switch(test,
    ks = max(i / n - u, u - (i - 1) / n),
    cvm = 1 / (12 * n) + sum((u - (i - 0.5) / n)^2),
    ad = -n - mean((2 * i - 1) * (log(u) - rev(hazard))),
    stop("unknown test: ", test)
  )
}

# The sample as one that is bounded above, from the largest down.
ft_descending <- function(x, mirror) {
  if (length(unique(x)) < 3) return(NULL)
  sort(if (mirror) -x else x, decreasing = TRUE)
}

# Logarithms over the last and largest distance, accurate when close to it or not.
ft_logs <- function(distance) {
  top <- distance[length(distance)]
  ifelse(distance > top / 2, log1p((distance - top) / top), log(distance) - log(top))
}

ft_field <- function(field, mirror, distance, bound, shape, log_scale) {
  switch(field,
    scale = exp(log(max(distance)) + log_scale),
    shape = shape,
    shift = if (mirror) -bound else bound,
    stop("unknown field: ", field)
  )
}

# The two-parameter fit to logarithms z, by damped Newton steps in ln(shape).
ft_weibull <- function(z) {
  top <- max(z)
  s <- z - top
  n <- length(s)
  centre <- sum(s) / n
  shape <- 1.28 / sqrt(sum((s - centre)^2) / n)
  for (attempt in 1:100) {
    w <- exp(shape * s)
    w <- w / sum(w)
    tilted <- sum(w * s)
    excess <- tilted - centre
    step <- -log(shape * excess) / (1 + shape * sum(w * (s - tilted)^2) / excess)
    shape <- shape * exp(max(-1, min(1, step)))
    if (abs(step) < 1e-9) break
  }
  if (abs(step) >= 1e-9) stop("the shape did not converge")
  w <- exp(shape * s)
  mass <- sum(w) / n
  list(shape = shape, log_scale = top + log(mass) / shape, hazard = w / mass)
}

# z - 1 + exp(-z), which cancels as written when z is small.
ft_bend <- function(z) {
  if (max(z) > 0.1) z + expm1(-z) else -z * expm1(-z) - pgamma(z, 2)
}

# The profile log-likelihood at gap = exp(s), its slope in s, and the shape there.
ft_profile <- function(s, d) {
  z <- log1p(d / exp(s))
  fit <- ft_weibull(z)
  b <- fit$shape
  n <- length(d)
  c(
    height = n * (log(b) - s - b * fit$log_scale - 1) + (b - 1) * sum(z),
    # The equation of the shape is subtracted, which leaves nothing large to cancel.
    slope = sum(-expm1(-z) - b * (fit$hazard - 1) * ft_bend(z)),
    shape = b
  )
}

# The gap at the highest local maximum: Inf for the limit, and NA if there is none.
ft_likeliest_gap <- function(d) {
  s <- c(16, 8, 4, 2.5, seq(1.5, -8, by = -0.5), seq(-9, -35, by = -2))
  scan <- NULL
  for (value in s) {
    scan <- rbind(scan, ft_profile(value, d))
    if (scan[nrow(scan), "shape"] < 1) break # nothing is stationary from here on
  }
  slopes <- scan[, "slope"]
  slope <- function(s) ft_profile(s, d)[["slope"]]
  height <- function(s) ft_profile(s, d)[["height"]]
  turns <- which(slopes[-length(slopes)] < 0 & slopes[-1] >= 0)
  brackets <- lapply(turns, function(i) s[c(i + 1, i)])
  # A maximum with a minimum close behind it can hide between two steps of the scan.
  humps <- which(diff(sign(diff(slopes))) < 0) + 1
  for (i in humps[slopes[humps] < 0]) {
    hump <- optimize(slope, s[c(i + 1, i - 1)], maximum = TRUE, tol = 1e-3)
    if (hump$objective > 0) brackets <- c(brackets, list(c(hump$maximum, s[i - 1])))
  }
  best <- NA_real_
  record <- -Inf
  if (slopes[1] >= 0) {
    best <- Inf
    record <- scan[1, "height"]
  }
  for (ends in brackets) {
    # optim sees only the likelihood, so it checks the formula of the slope too.
    peak <- optim(mean(ends), function(s) -height(s),
      method = "Brent", lower = ends[1], upper = ends[2], control = list(reltol = 1e-5)
    )
    root <- uniroot(slope, ends, tol = 1e-14)$root
    top <- height(root)
    if (top < -peak$value - 1e-9 * length(d)) stop("optim found a higher likelihood")
    if (top > record) {
      best <- exp(root)
      record <- top
    }
  }
  best
}

# Equal intervals from `top` down. A value within 1e-6 of an interval from an edge
# counts above it, and an empty interval joins the filled one above it.
ft_groups <- function(v, intervals, top, bottom) {
  step <- (top - bottom) / intervals
  edges <- seq_len(intervals - 1) + 1e-6
  cell <- findInterval((top - v) / step, edges, left.open = TRUE)
  counts <- tabulate(cell + 1, intervals)
  starts <- c(0, which(counts > 0)[-1] - 1)
  middles <- (starts + c(starts[-1], intervals)) / 2
  list(
    x = top - middles * step,
    below_first = (middles - middles[1]) * step,
    p = cumsum(counts[counts > 0]) / (length(v) + 1)
  )
}

# The paper's formula, on points that run from 0 down to -1.
ft_three_point <- function(d, y) {
  centred <- y - (y[1] + y[length(y)]) / 2
  x1 <- 0
  x2 <- -1
  x3 <- coef(lm(-d ~ centred + I(centred^2)))[[1]]
  if (x3 >= x1 || x1 + x2 - 2 * x3 > -1e-9) return(NA_real_)
  (x1 * x2 - x3^2) / (x1 + x2 - 2 * x3)
}

# The gap with the least residual sum of squares, unless that is at either end.
ft_straightest <- function(d, y) {
  if (min(d[d > 0]) > 1 - 1e-5) return(NA_real_) # two points are always straight
  y <- y - mean(y)
  n <- length(y)
  assess <- function(s) {
    u <- d / exp(s)
    z <- log1p(u)
    # The residuals are orthogonal to z, so adding z to its derivative changes nothing
    # but the rounding, which it lessens where the two nearly cancel.
    change <- if (s > 0) ft_bend(z) else -u / (1 + u)
    z <- z - sum(z) / n
    residual <- y - z * sum(z * y) / sum(z * z)
    c(sum(residual^2), sum(residual * change))
  }
  # There can be a minimum near each point, and one more inside the nearest.
  inner <- max(log(min(d[d > 0])) - 4, -690)
  s <- c(-exp(seq(log(700), log(1 - inner), length.out = 12)), seq(inner, 3, by = 0.3))
  s <- c(s, 5, 8, 12, 16)
  gaining <- vapply(s, assess, numeric(2))[2, ] > 0
  turns <- which(gaining[-length(s)] & !gaining[-1])
  roots <- vapply(turns, function(i) {
    uniroot(function(s) assess(s)[2], s[i + 0:1], tol = 1e-14)$root
  }, numeric(1))
  best <- which.min(vapply(c(range(s), roots), assess, numeric(2))[1, ])
  if (best <= 2) NA_real_ else exp(roots[best - 2])
}
