# References for censored life data. Each function takes rows of limits and counts:
# equal limits are a failure, a lower limit of 0 is left-censored and a missing upper
# one right-censored. The fits and estimates are the survival package's. The tests are
# written from their definitions, unit by unit.

life_rows <- function(lower, upper, counts) {
  # In units of the largest limit, since survreg loses digits in a far unit.
  unit <- max(lower[counts > 0])
  upper[is.na(upper)] <- Inf
  d <- data.frame(lower = lower / unit, upper = upper / unit, counts, unit)
  d[counts > 0, ]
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
  spread <- diff(range(log(setdiff(c(d$lower, d$upper), c(0, Inf)))))
  shapes <- if (is.na(shape)) 1.5^(-12:12) / spread * 4 else shape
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
  # It also takes an interval's chance as a difference, which fails far in the tails.
  exact <- life_loglik(1 / fit$scale, exp(best[1]), d)
  if (!isTRUE(abs(fit$loglik[2] - exact) < 1e-12 * sum(d$counts, abs(exact)))) {
    stop("survreg's likelihood has lost its digits")
  }
  # And it can stop far from the maximum. Then that step would gain much, or it has
  # no variance to take one with.
  step <- fit$var %*% fit$score[moved]
  if (!isTRUE(all(diag(fit$var) > 0) && abs(sum(step * fit$score[moved])) < 1e-10)) {
    stop("survreg has not reached the maximum")
  }
  best[moved] <- best[moved] + step
  list(shape = exp(-best[2]), scale = exp(best[1]), loglik = fit$loglik[2])
}

# The fit, if floating point can hold its scale in the unit of the data.
life_maximum <- function(d, shape = NA) {
  fit <- life_survreg(d, shape)
  if ((fit$scale * d$unit[1]) %in% c(0, Inf)) stop("the fitted scale overflows")
  fit
}

life_loglik <- function(shape, scale, d) {
  low <- (d$lower / scale)^shape
  high <- (d$upper / scale)^shape
  exact <- log(shape / d$lower) + log(low)
  sum(d$counts * (ifelse(d$lower == d$upper, exact, log(-expm1(low - high))) - low))
}

life_fit <- function(lower, upper, counts, shape = NA) {
  d <- life_rows(lower, upper, counts)
  fit <- life_maximum(d, shape)
  list(shape = fit$shape, scale = fit$scale * d$unit[1])
}

# The 95% profile-likelihood limits of the shape, the scale and the B10 life.
life_limits <- function(lower, upper, counts, shape = NA) {
  d <- life_rows(lower, upper, counts)
  fit <- life_maximum(d, shape)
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
    list(scale = life(1) * d$unit[1], b10 = life(-log(0.9)) * d$unit[1])
  )
}

# survfit's share that survives each distinct upper limit. Only their order matters.
life_curve <- function(lower, upper, counts) {
  d <- life_ranks(lower, upper, counts)
  response <- life_surv(d)
  if (all(d$lower == d$upper | d$upper == Inf)) {
    response <- survival::Surv(d$lower, d$upper < Inf)
  }
  curve <- survival::survfit(response ~ 1, weights = d$counts)
  ends <- sort(unique(d$upper[d$upper < Inf]))
  c(1, curve$surv)[findInterval(ends, curve$time) + 1]
}

life_ranks <- function(lower, upper, counts) {
  times <- sort(unique(c(0, lower, upper)))
  ranks <- lapply(list(lower = lower, upper = upper), function(t) match(t, times) - 1)
  ranks$upper[is.na(upper)] <- Inf
  data.frame(ranks, counts)[counts > 0, ]
}

# Not by survfit, whose iteration stops with few digits right, and on some data never.
# Turnbull's steps give optim a start, and Newton's method ends among the places that
# hold mass.
life_turnbull <- function(lower, upper, counts) {
  d <- life_ranks(lower, upper, counts)
  ends <- c(sort(unique(d$upper[d$upper < Inf])), Inf)
  inside <- outer(d$lower, ends, "<") & outer(d$upper, ends, ">")
  holds <- inside | outer(d$upper, ends, "==")
  weight <- d$counts / sum(d$counts)
  # The masses that maximize this add up to 1 by themselves.
  chance <- function(mass) pmax(drop(holds %*% mass), 1e-12)
  height <- function(mass) sum(weight * log(chance(mass))) - sum(mass)
  slope <- function(mass) drop(crossprod(holds, weight / chance(mass))) - 1
  mass <- rep(1 / length(ends), length(ends))
  for (pass in 1:500) mass <- mass * (slope(mass) + 1)
  mass <- pmax(mass, 1e-4)
  control <- list(fnscale = -1, factr = 1, maxit = 5000, parscale = 0 * mass + 1e-3)
  mass <- optim(mass, height, slope, method = "L-BFGS-B", lower = 0, control = control)$par
  for (pass in 1:8) {
    free <- mass > 1e-12
    bend <- crossprod(holds[, free] * sqrt(weight) / chance(mass))
    mass[free] <- pmax(mass[free] + solve(bend, slope(mass)[free]), 0)
  }
  stopifnot(max(slope(mass), abs(mass * slope(mass))) < 1e-10)
  1 - cumsum(head(mass, -1))
}

# The tests for right censoring, at survreg's fit.
life_statistics <- function(lower, upper, counts, shape = NA) {
  d <- life_rows(lower, upper, counts)
  fit <- life_maximum(d, shape)
  time <- rep(d$lower, d$counts)
  failed <- rep(d$upper < Inf, d$counts)
  y <- fit$shape * log(time / fit$scale)
  hazard <- exp(y)

  largest <- max(lower[counts > 0])
  short <- (rep(lower, counts) - largest) / largest
  depth <- fit$shape * ifelse(short > -0.5, log1p(short), log(time))
  inside <- intersect(order(time, depth), which(failed & depth < 0))
  spent <- sapply(hazard[inside], function(h) sum(pmin(hazard, h))) / sum(hazard)
  left <- sapply(depth[inside], function(v) sum(pmax(expm1(depth) - expm1(v), 0)))
  left <- ifelse(spent < 0.5, 1 - spent, left / sum(exp(depth)))
  m <- length(inside)
  ttt <- -m - mean((2 * seq_len(m) - 1) * (log(spent) + log(rev(left))))

  # moment[k + 1] is the sum over units of the integral of y^k dH.
  moment <- sum(hazard)
  for (k in 1:4) moment[k + 1] <- sum(hazard * y^k) - k * moment[k]
  fitted <- if (is.na(shape)) 1:2 else 1
  information <- outer(1:3, 1:3, function(i, j) moment[i + j - 1])
  cross <- information[fitted, 3]
  variance <- information[3, 3] - sum(cross * solve(information[fitted, fitted], cross))
  curvature <- (sum(y[failed]^2) - moment[3]) / sqrt(variance)

  # The estimate is `level` while the fitted law goes from `from` to `to`.
  level <- c(0, 1 - life_curve(lower, upper, counts))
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
  2 * (table - life_maximum(d, shape)$loglik)
}

# The rest need simulation.R, and take one unit to a row.

# The two-sided bootstrap p-value of the Weibull law's curvature.
life_curvature_pvalue <- function(lower, upper, counts) {
  set.seed(1, "Mersenne-Twister")
  d <- life_rows(lower, upper, counts)
  fit <- life_survreg(d)
  rows <- 1.1 * sim_draws
  # A failed unit takes the censoring time of one of the units that outlasted it, each
  # as likely as another. That is the Kaplan-Meier estimate of the censoring.
  d <- d[order(d$lower, d$upper), ]
  n <- nrow(d)
  stops <- matrix(d$lower, rows, n, byrow = TRUE)
  for (i in rev(which(d$upper < Inf))) {
    later <- i + sample.int(max(n - i, 1), rows, replace = TRUE)
    # Each unit draws by itself, so the other unit's time is taken from another row.
    stops[, i] <- if (i < n) stops[cbind(sample.int(rows), later)] else Inf
  }
  lives <- matrix(rweibull(rows * n, fit$shape, fit$scale), rows)
  kept <- head(which(rowSums(lives <= stops) >= 3), sim_draws)
  failed <- (lives <= stops)[kept, ]
  y <- fit$shape * log(pmin(lives, stops)[kept, ] / fit$scale)
  r <- rowSums(failed)
  y <- y - rowSums(y * failed) / r
  for (pass in 1:50) {
    hazard <- exp(y)
    tilted <- rowSums(hazard * y) / rowSums(hazard)
    step <- (1 - tilted) / (1 + rowSums(hazard * y^2) / rowSums(hazard) - tilted^2)
    y <- y * exp(step)
    if (max(abs(step)) < 1e-3) break
  }
  term <- exp(y) * r / rowSums(exp(y))
  i <- list(r)
  for (k in 1:4) i[[k + 1]] <- rowSums(term <- term * y) - k * i[[k]]
  variance <- i[[5]] - i[[3]]^2 / r - i[[4]]^2 / i[[3]] # as y is centred, i[[2]] is 0
  null <- (rowSums(y^2 * failed) - i[[3]]) / sqrt(variance)
  stopifnot(length(null) == sim_draws)
  sim_both(life_statistics(lower, upper, counts)$curvature, null)
}

# The bootstrap p-value of the exponential law's counts, where every interval is listed.
life_grouped_pvalue <- function(lower, upper, counts) {
  set.seed(1, "Mersenne-Twister")
  d <- life_rows(lower, upper, counts)
  times <- sort(unique(d$upper[d$upper < Inf]))
  stopifnot(all(d$lower %in% c(0, times)), max(times) %in% d$lower)
  widths <- diff(c(0, times)) / life_survreg(d, 1)$scale
  rows <- 1.1 * sim_draws
  failed <- survived <- matrix(0, rows, length(times))
  running <- nrow(d)
  for (j in seq_along(times)) {
    failed[, j] <- rbinom(rows, running, pexp(widths[j]))
    survived[, j] <- running - failed[, j]
    leaving <- sum(d$lower == times[j] & d$upper == Inf) / sum(d$lower >= times[j])
    running <- survived[, j] - rbinom(rows, survived[, j], leaving)
  }
  kept <- head(which(rowSums(failed) >= 3 & survived[, 1] > 0), sim_draws)
  failed <- failed[kept, ]
  survived <- survived[kept, ]
  rise <- matrix(widths, sim_draws, length(times), byrow = TRUE)
  for (pass in 1:30) {
    pull <- rise / expm1(rise)
    slope <- rowSums(failed * pull - survived * rise)
    step <- slope / rowSums(failed * pull * (rise + pull - 1) + survived * rise)
    rise <- rise * exp(pmin(step, 1))
    if (max(abs(step)) < 1e-6) break
  }
  at_risk <- failed + survived
  terms <- function(o, e) rowSums(ifelse(o > 0, o * log(o / e), 0))
  null <- terms(failed, -at_risk * expm1(-rise)) + terms(survived, at_risk * exp(-rise))
  sim_upper(life_grouped(lower, upper, counts, 1), 2 * null)
}
