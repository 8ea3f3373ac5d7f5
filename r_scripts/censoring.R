# References for censored life data. Each function takes rows of limits and counts:
# equal limits are a failure, a lower limit of 0 is left-censored and an upper one of
# Inf right-censored. The fits and estimates are the survival package's. The tests are
# written from their definitions, unit by unit.

life_rows <- function(lower, upper, counts) {
  data.frame(lower, upper, counts)[counts > 0, ]
}

life_surv <- function(d) {
  survival::Surv(
    ifelse(d$lower == 0, NA, d$lower), ifelse(is.finite(d$upper), d$upper, NA),
    type = "interval2"
  )
}

# survreg's scale is 1/shape. A shape of NA is fitted.
life_survreg <- function(d, shape = NA) {
  # survreg's own start ignores the counts and the censoring, and it can then diverge.
  # So it starts from the best of a ladder of shapes, each with a rough scale.
  time <- ifelse(is.finite(d$upper), (d$lower + d$upper) / 2, d$lower)
  failures <- sum(d$counts[is.finite(d$upper)])
  shapes <- if (is.na(shape)) 1.5^(-12:12) / diff(range(log(time))) * 4 else shape
  scales <- sapply(shapes, function(k) {
    max(time) * (sum(d$counts * (time / max(time))^k) / failures)^(1 / k)
  })
  best <- which.max(mapply(life_loglik, shapes, scales, MoreArgs = list(d = d)))
  fit <- survival::survreg(
    life_surv(d) ~ 1,
    weights = d$counts, dist = "weibull", scale = if (is.na(shape)) 0 else 1 / shape,
    init = c(log(scales[best]), if (is.na(shape)) -log(shapes[best])),
    score = TRUE, control = survival::survreg.control(maxiter = 200)
  )
  # survreg stops when its likelihood does, at half the digits. Its next step, from
  # its own score and variance, gives the rest.
  best <- c(fit$coefficients[[1]], log(fit$scale))
  moved <- seq_len(nrow(fit$var))
  best[moved] <- best[moved] + fit$var %*% fit$score[moved]
  list(shape = exp(-best[2]), scale = exp(best[1]), loglik = fit$loglik[2])
}

life_loglik <- function(shape, scale, d) {
  low <- (d$lower / scale)^shape
  high <- (d$upper / scale)^shape
  exact <- log(shape / d$lower) + log(low)
  sum(d$counts * (ifelse(d$lower == d$upper, exact, log(-expm1(low - high))) - low))
}

life_fit <- function(lower, upper, counts, shape = NA) {
  life_survreg(life_rows(lower, upper, counts), shape)[c("shape", "scale")]
}

# The 95% profile-likelihood limits of the shape, the scale and the B10 life.
life_limits <- function(lower, upper, counts, shape = NA) {
  d <- life_rows(lower, upper, counts)
  fit <- life_survreg(d, shape)
  limits <- function(estimate, profile, step) {
    excess <- function(v) min(2 * (fit$loglik - profile(exp(v))), 1e6) - qchisq(0.95, 1)
    at <- log(estimate)
    exp(c(
      uniroot(excess, at - c(step, 0), extendInt = "downX", tol = 1e-12)$root,
      uniroot(excess, at + c(0, step), extendInt = "upX", tol = 1e-12)$root
    ))
  }
  life <- function(hazard) {
    limits(fit$scale * hazard^(1 / fit$shape), function(t) {
      height <- function(v) {
        max(life_loglik(exp(v), t / hazard^exp(-v), d), -1e300, na.rm = TRUE)
      }
      if (!is.na(shape)) {
        return(height(log(shape)))
      }
      ladder <- log(fit$shape) + seq(-6, 3, 0.5)
      near <- ladder[which.max(sapply(ladder, height))] + c(-0.5, 0.5)
      optimize(height, near, maximum = TRUE, tol = 1e-9)$objective
    }, 0.5 / fit$shape)
  }
  c(
    if (is.na(shape)) {
      list(shape = limits(fit$shape, function(k) life_survreg(d, k)$loglik, 0.5))
    },
    list(scale = life(1), b10 = life(-log(0.9)))
  )
}

# The Kaplan-Meier estimate after each distinct failure.
life_kaplan_meier <- function(lower, upper, counts) {
  d <- life_rows(lower, upper, counts)
  response <- survival::Surv(d$lower, is.finite(d$upper))
  curve <- survival::survfit(response ~ 1, weights = d$counts, timefix = FALSE)
  curve$surv[curve$n.event > 0]
}

# The tests for right censoring, at survreg's fit.
life_statistics <- function(lower, upper, counts, shape = NA) {
  fit <- life_fit(lower, upper, counts, shape)
  time <- rep(lower, counts)
  failed <- rep(is.finite(upper), counts)
  y <- fit$shape * log(time / fit$scale)
  hazard <- exp(y)

  inside <- sort(hazard[failed & time < max(time)])
  u <- sapply(inside, function(h) sum(pmin(hazard, h))) / sum(hazard)
  m <- length(u)
  ttt <- -m - mean((2 * seq_len(m) - 1) * (log(u) + log1p(-rev(u))))

  # moment[k + 1] is the sum over units of the integral of y^k dH.
  moment <- sum(hazard)
  for (k in 1:4) moment[k + 1] <- sum(hazard * y^k) - k * moment[k]
  fitted <- if (is.na(shape)) 1:2 else 1
  information <- outer(1:3, 1:3, function(i, j) moment[i + j - 1])
  cross <- information[fitted, 3]
  variance <- information[3, 3] - sum(cross * solve(information[fitted, fitted], cross))
  curvature <- (sum(y[failed]^2) - moment[3]) / sqrt(variance)

  # The estimate is `level` while the fitted law goes from `from` to `to`.
  level <- c(0, 1 - life_kaplan_meier(lower, upper, counts))
  end <- if (any(!failed & time == max(time))) max(hazard) else Inf
  edges <- c(0, exp(fit$shape * log(sort(unique(time[failed])) / fit$scale)), end)
  from <- -expm1(-head(edges, -1))
  to <- -expm1(-edges[-1])
  early <- ifelse(level > 0, level^2 * log(to / from), 0)
  late <- ifelse(level < 1, (1 - level)^2 * diff(edges), 0)
  list(
    ttt = ttt, curvature = curvature, ks = max(abs(c(from, to) - level)),
    cvm = length(time) * sum((to - level)^3 - (from - level)^3) / 3,
    ad = length(time) * sum(early + late - (to - from))
  )
}

# Twice the log likelihood ratio of the life table to the law, for one schedule.
life_grouped <- function(lower, upper, counts, shape = NA) {
  d <- life_rows(lower, upper, counts)
  table <- 0
  for (t in unique(d$upper[is.finite(d$upper)])) {
    ends <- c(sum(d$counts[d$upper == t]), sum(d$counts[d$lower >= t]))
    table <- table + sum((ends * log(ends / sum(ends)))[ends > 0])
  }
  2 * (table - life_survreg(d, shape)$loglik)
}
