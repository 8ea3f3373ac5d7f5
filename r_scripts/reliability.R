# References for rival distributions, the reliability at an age, the mean life, and
# entry ages. They take the rows of censoring.R, and need that script.

rel_rivals <- c("weibull", "exponential", "lognormal", "loglogistic")

# The log survival and the log density of y = (log(t) - location) / exp(spread).
rel_forms <- list(
  weibull = c("-exp(Y)", "Y - exp(Y)"),
  exponential = c("-exp(Y)", "Y - exp(Y)"),
  lognormal = c("log(pnorm(-Y))", "-Y^2 / 2 - log(2 * pi) / 2"),
  loglogistic = c("-log1p(exp(Y))", "Y - 2 * log1p(exp(Y))")
)

rel_rows <- function(lower, upper, counts, entry = 0 * lower) {
  d <- life_rows(pmax(lower, entry), upper, counts)
  d$entry <- entry[counts > 0] / d$unit
  d
}

# The log likelihood given the entry ages, as a function of the location and the
# spread. With `derivatives`, R's deriv() adds its gradient and Hessian.
rel_likelihood <- function(d, dist, derivatives = FALSE) {
  at <- function(form, time) {
    y <- sprintf("((log(%s) - location) / exp(spread))", time)
    sprintf("(%s)", gsub("Y", y, rel_forms[[dist]][form]))
  }
  exact <- d$lower == d$upper
  ended <- !exact & d$upper < Inf
  terms <- list(
    list(paste(at(2, "lower"), "- spread - log(lower)"), exact),
    list(at(1, "lower"), !exact & d$lower > 0),
    list(sprintf("log(-expm1(%s))", at(1, "upper")), ended & d$lower == 0),
    list(sprintf("log(-expm1(%s - %s))", at(1, "upper"), at(1, "lower")), ended & d$lower > 0),
    list(paste("-", at(1, "entry")), d$entry > 0)
  )
  terms <- lapply(Filter(function(term) any(term[[2]]), terms), function(term) {
    code <- str2lang(term[[1]])
    if (derivatives) code <- deriv(code, c("location", "spread"), hessian = TRUE)
    list(code = code, rows = as.list(d[term[[2]], ]))
  })
  function(location, spread) {
    total <- list(value = 0, gradient = 0, hessian = 0)
    for (term in terms) {
      found <- eval(term$code, c(term$rows, location = location, spread = spread))
      weight <- term$rows$counts
      total$value <- total$value + sum(weight * found)
      if (derivatives) {
        total$gradient <- total$gradient + colSums(weight * attr(found, "gradient"))
        total$hessian <- total$hessian + colSums(weight * attr(found, "hessian"))
      }
    }
    if (derivatives) total else max(total$value, -1e300, na.rm = TRUE)
  }
}

# survreg's fit, with one more Newton step from its own score, as in life_survreg.
rel_survreg <- function(d, dist) {
  if (dist %in% c("weibull", "exponential")) {
    fit <- life_maximum(d, if (dist == "weibull") NA else 1)
    return(list(at = c(log(fit$scale), -log(fit$shape)), loglik = fit$loglik))
  }
  fit <- survival::survreg(
    life_surv(d) ~ 1,
    weights = d$counts, dist = dist, init = rel_optim(d, dist, rough = TRUE),
    score = TRUE, control = survival::survreg.control(maxiter = 200)
  )
  at <- c(fit$coefficients[[1]], log(fit$scale))
  step <- drop(fit$var %*% fit$score)
  exact <- rel_likelihood(d, dist)(at[1], at[2])
  if (!isTRUE(abs(fit$loglik[2] - exact) < 1e-12 * sum(d$counts, abs(exact)))) {
    stop("survreg's likelihood has lost its digits")
  }
  if (!isTRUE(all(diag(fit$var) > 0) && abs(sum(step * fit$score)) < 1e-10)) {
    stop("survreg has not reached the maximum")
  }
  list(at = at + step, loglik = fit$loglik[2])
}

# survreg takes no entry ages. optim finds the maximum, and Newton's steps its digits.
rel_optim <- function(d, dist, rough = FALSE) {
  height <- rel_likelihood(d, dist)
  logs <- log(setdiff(c(d$lower, d$upper), c(0, Inf)))
  if (dist == "exponential") {
    ends <- range(logs) + c(-20, 20)
    at <- c(optimize(function(v) height(v, 0), ends, maximum = TRUE)$maximum, 0)
  } else {
    point <- function(p) c(mean(logs) + sd(logs) * p[1], log(sd(logs)) + p[2])
    loss <- function(p) -do.call(height, as.list(point(p)))
    # With entry ages there can be several peaks.
    searches <- lapply(if (rough) 0.5 else c(-1.5, 0.5, 3), function(spread) {
      optim(c(0.5, spread), loss, control = list(reltol = 1e-6))
    })
    at <- point(searches[[which.min(sapply(searches, `[[`, "value"))]]$par)
  }
  if (rough) return(at)
  free <- if (dist == "exponential") 1 else 1:2
  surface <- rel_likelihood(d, dist, derivatives = TRUE)
  for (pass in 1:8) {
    here <- surface(at[1], at[2])
    unit <- c(exp(at[2]), 1)[free]
    bend <- -here$hessian[free, free] * outer(unit, unit)
    step <- solve(bend, unit * here$gradient[free])
    at[free] <- at[free] + unit * step
  }
  if (max(abs(step)) > 1e-11 || min(eigen(bend)$values) <= 0) {
    stop("optim has not reached the maximum")
  }
  list(at = at, loglik = here$value)
}

rel_fit <- function(d, dist) {
  if (any(d$entry > 0)) rel_optim(d, dist) else rel_survreg(d, dist)
}

life_rivals <- function(...) {
  d <- rel_rows(...)
  fits <- lapply(rel_rivals, rel_fit, d = d)
  timed <- sum(d$counts[d$lower == d$upper])
  loglik <- sapply(fits, `[[`, "loglik") - timed * log(d$unit[1])
  aic <- 2 * (c(2, 1, 2, 2) - loglik)
  b10 <- mapply(function(fit, dist) {
    survival::qsurvreg(0.1, fit$at[1], exp(fit$at[2]), sub("exponential", "weibull", dist))
  }, fits, rel_rivals)
  list(log_likelihood = loglik, aic = aic, b10 = unname(b10) * d$unit[1], rank = rank(aic))
}

# The three-parameter Weibull, Fisher-Tippett and generalized Weibull fits of a complete
# sample. This needs fisher_tippett.R and generalized.R.
life_three_parameter_rivals <- function(x) {
  bounded <- function(side) {
    p <- sapply(c("shape", "scale", "shift"), ft_mle, x = x, mirror = side > 0)
    c(
      sum(dweibull(side * (x - p[3]), p[1], p[2], log = TRUE)),
      p[3] + side * qweibull(0.1, p[1], p[2], lower.tail = side > 0)
    )
  }
  p <- sapply(c("theta0", "theta1", "theta2"), gw_fit, x = x)
  power <- (x / p[3])^p[1]
  hazard <- p[1] / p[2] * power / x * (1 + power)^(1 / p[2] - 1)
  generalized <- c(
    sum(log(hazard) + 1 - (1 + power)^(1 / p[2])),
    p[3] * ((1 + qexp(0.1))^p[2] - 1)^(1 / p[1])
  )
  found <- unname(cbind(bounded(1), bounded(-1), generalized))
  aic <- 2 * (3 - found[1, ])
  list(log_likelihood = found[1, ], aic = aic, b10 = found[2, ], rank = rank(aic))
}

# A quantity's estimate and its 95% profile limits. `location(v, spread)` is the
# location at which the quantity equals v.
rel_profile <- function(d, dist, fit, estimate, location, stride) {
  height <- rel_likelihood(d, dist)
  best <- function(v) {
    along <- function(spread) height(location(v, spread), spread)
    if (dist == "exponential") return(along(0))
    ladder <- fit$at[2] + seq(-3, 6, 0.5)
    near <- ladder[which.max(sapply(ladder, along))] + c(-0.5, 0.5)
    optimize(along, near, maximum = TRUE, tol = 1e-9)$objective
  }
  # Beyond a valley there may be more values within the limits, which uniroot would miss.
  peak <- function(spread) {
    near <- fit$at[1] + c(-6, 6) * exp(max(spread, fit$at[2]))
    optimize(height, near, spread = spread, maximum = TRUE)$objective
  }
  if (dist == "weibull" && any(d$entry > 0) && any(d$lower < d$upper & d$upper < Inf)) {
    heights <- sapply(fit$at[2] + seq(-4, 6, 0.5), peak)
    rises <- diff(c(-Inf, heights, -Inf)) > 0
    likely <- heights[diff(rises) < 0] > fit$loglik - 3
    if (sum(likely) > 1) stop("the likelihood has a second peak")
  }
  excess <- function(v) min(2 * (fit$loglik - best(v)), 1e6) - qchisq(0.95, 1)
  c(
    estimate,
    uniroot(excess, estimate - c(stride, 0), extendInt = "downX", tol = 1e-12)$root,
    uniroot(excess, estimate + c(0, stride), extendInt = "upX", tol = 1e-12)$root
  )
}

# The reliability at the middle one of the times, the mean life and the B10 life.
life_reliability <- function(..., shape = NA) {
  d <- rel_rows(...)
  dist <- if (is.na(shape)) "weibull" else "exponential"
  fit <- rel_fit(d, dist)
  profile <- function(...) rel_profile(d, dist, fit, ...)
  sigma <- exp(fit$at[2])
  times <- sort(unique(d$upper[d$upper < Inf]))
  age <- log(times[length(times) %/% 2 + 1])
  score <- profile((age - fit$at[1]) / sigma, function(v, s) age - v * exp(s), 0.5)
  # A life whose logarithm lies `beyond(spread)` the location.
  life <- function(beyond) {
    estimate <- fit$at[1] + beyond(fit$at[2])
    d$unit[1] * exp(profile(estimate, function(v, s) v - beyond(s), sigma / 2))
  }
  list(
    reliability = exp(-exp(score[c(1, 3, 2)])),
    mean = life(function(s) lgamma(1 + exp(s))),
    b10 = life(function(s) exp(s) * log(-log(0.9)))
  )
}

life_truncated_fit <- function(...) {
  d <- rel_rows(...)
  at <- rel_fit(d, "weibull")$at
  list(shape = exp(-at[2]), scale = exp(at[1]) * d$unit[1])
}

# survfit's share that survives each time of failure. Only the order of times matters.
life_truncated_curve <- function(lower, upper, counts, entry) {
  times <- sort(unique(c(0, lower, entry)))
  d <- data.frame(from = match(entry, times), to = match(lower, times), counts)
  d$failed <- !is.na(upper)
  d <- d[counts > 0 & d$from < d$to, ]
  response <- survival::Surv(d$from, d$to, d$failed)
  curve <- survival::survfit(response ~ 1, weights = d$counts)
  curve$surv[curve$n.event > 0]
}

# The life table of units that enter, fail and leave on one schedule of inspections.
life_truncated_table <- function(lower, upper, counts, entry) {
  ends <- sort(unique(upper[counts > 0]))
  failed <- sapply(ends, function(t) sum(counts[upper %in% t]))
  passed <- sapply(ends, function(t) sum(counts[entry < t & lower >= t]))
  cumprod(passed / (passed + failed))
}

# On one schedule, the estimate has a step in each interval that holds a failure.
life_steps <- function(lower, upper, counts) {
  held <- counts > 0 & !is.na(upper)
  list(lower = sort(unique(lower[held])), upper = sort(unique(upper[held])))
}
