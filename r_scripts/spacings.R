# The fit of a distribution with a bound by the maximum product of spacings. It needs
# fisher_tippett.R. Tied values share the spacing before them. Two values are tied if
# their gap is at most 1e-10 of their distance from the value nearest the bound.

# The sum of the log spacings, with derivatives from deriv(). A value at depth d has the
# hazard exp(exp(b) * log1p(d / exp(s)) / log1p(exp(-s)) + c), where exp(s) is the gap.
mps_surface <- function(d, counts) {
  hazard <- function(depth) {
    sprintf("exp(exp(b) * log1p(%s / exp(s)) / log1p(exp(-s)) + c)", depth)
  }
  # The hazard's rise between two depths. As a difference it would lose its digits.
  rise <- paste(
    hazard("from"), "* expm1(exp(b) * log1p((to - from) / (exp(s) + from)) / log1p(exp(-s)))"
  )
  m <- length(d)
  terms <- list(
    list(sprintf("log(-expm1(-%s))", hazard("to")), list(to = d[1]), counts[1]),
    list(
      sprintf("log(-expm1(-%s)) - %s", rise, hazard("from")),
      list(from = d[-m], to = d[-1]), counts[-1]
    ),
    list(paste("-", hazard("from")), list(from = d[m]), 1)
  )
  plain <- lapply(terms, function(term) str2lang(term[[1]]))
  derived <- lapply(plain, deriv, c("b", "c", "s"), hessian = TRUE)
  function(p, part = "value") {
    parts <- Map(function(term, code) {
      found <- eval(code, c(term[[2]], b = p[[1]], c = p[[2]], s = p[[3]]))
      if (part == "value") sum(term[[3]] * found) else colSums(term[[3]] * attr(found, part))
    }, terms, if (part == "value") plain else derived)
    Reduce(`+`, parts)
  }
}

# The shape, scale and shift, and the hazard of each value from the bound inward.
mps_fit <- function(x, mirror = FALSE, shift = NULL) {
  v <- ft_descending(x, mirror)
  width <- v[1] - v[length(v)]
  depths <- (v[1] - v) / width
  ends <- which(c(diff(depths) > 1e-10 * depths[-1], TRUE))
  surface <- mps_surface(depths[ends], diff(c(0, ends)))
  free <- if (is.null(shift)) 1:3 else 1:2
  # A near-tie at the end of the sample makes a second peak. The estimate is the peak
  # above the start, where the bound is as far from the first value as the second is.
  gap <- if (is.null(shift)) depths[ends[2]] else ((if (mirror) -shift else shift) - v[1]) / width
  p <- c(log(log(length(v)) + 1), -log(length(v)), log(gap))
  # In moves from the start, so that optim's first steps are short.
  loss <- function(move) -surface(replace(p, free, p[free] + move))
  p[free] <- p[free] + optim(0 * free, loss, control = list(maxit = 2000))$par
  if (p[3] > 3) stop("the bound is too far away to be found to nine digits")
  for (pass in 1:8) {
    step <- solve(-surface(p, "hessian")[free, free], surface(p, "gradient")[free])
    p[free] <- p[free] + step
  }
  if (max(abs(step)) > 1e-10) stop("optim has not reached the maximum")
  gap <- exp(p[3])
  shape <- exp(p[1]) / log1p(1 / gap)
  if (is.null(shift)) shift <- (v[1] + gap * width) * if (mirror) -1 else 1
  list(
    shape = shape, scale = width * exp(p[3] - p[2] / shape),
    shift = shift,
    hazard = exp(shape * log1p(depths / gap) + p[2])
  )
}
