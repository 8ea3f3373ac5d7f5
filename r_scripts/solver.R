# Tightens the stopping rules of R's solvers. It changes the functions of the open
# case's own copy of R, so a solver is reached wherever a package calls it.

parity_rule_names <- c(
  "tol", "epsilon", "eps", "reltol", "rel.tol", "rel.tolerance", "tolerance", "gradtol",
  "steptol", "acc"
)
parity_limit_names <- c("maxit", "maxiter", "iter.max", "iterlim", "subdivisions")

# Solvers whose rule is an entry of the list `control`, or has several parts.
parity_controls <- function(tight) {
  list(
    optim = bquote({
      control$maxit <- 20000
      control$ndeps <- rep(1e-6, length(par))
      if (identical(method, "L-BFGS-B")) control$factr <- 1 else control$reltol <- .(tight)
    }),
    # Its gradient is a forward difference, whose step follows from ndigit.
    nlm = bquote({
      gradtol <- steptol <- .(tight)
      ndigit <- 15L
      iterlim <- 1000L
    }),
    nlminb = bquote({
      control[c("rel.tol", "x.tol")] <- .(max(tight, 1e-14))
      control[c("iter.max", "eval.max")] <- 2000
    })
  )
}

# The statements that tighten one function, with words for them; NULL if it has no rule.
parity_tightening <- function(name, f, tight) {
  control <- parity_controls(tight)[[name]]
  if (!is.null(control)) {
    return(list(code = control, words = paste0(name, "'s control")))
  }
  rules <- intersect(names(formals(f)), parity_rule_names)
  if (!length(rules)) {
    return(NULL)
  }
  limits <- intersect(names(formals(f)), parity_limit_names)
  steps <- c(
    lapply(rules, function(rule) call("<-", as.name(rule), tight)),
    lapply(limits, function(limit) call("<-", as.name(limit), 1000L))
  )
  words <- paste0(sub("[.]control$", "", name), "'s ", paste(rules, collapse = " and "))
  list(code = as.call(c(as.name("{"), steps)), words = words)
}

# Every place that holds the function: its package, and those that import it.
parity_replace <- function(name, old, new, scope) {
  spaces <- lapply(loadedNamespaces(), asNamespace)
  places <- c(scope, spaces, lapply(spaces, parent.env), lapply(search(), as.environment))
  for (place in places) {
    if (identical(get0(name, place, inherits = FALSE), old)) {
      unlockBinding(name, place)
      assign(name, new, place)
    }
  }
}

parity_tighten <- function(case, tight) {
  case$tightened <- character()
  usual <- c("optim", "optimize", "optimise", "uniroot", "integrate", "nlm", "nlminb")
  called <- all.names(case$code)
  names <- unique(c(usual, called, ls(case$scope), paste0(c("glm", called), ".control")))
  packages <- intersect(c("stats", called, case$used), loadedNamespaces())
  for (name in names) {
    homes <- c(case$scope, lapply(packages, asNamespace))
    found <- lapply(homes, function(home) get0(name, home, "function", FALSE))
    for (old in Filter(function(f) typeof(f) == "closure", found)) {
      tightening <- parity_tightening(name, old, tight)
      if (!is.null(tightening)) {
        note <- function(words) case$tightened <- union(case$tightened, words)
        new <- old
        body(new) <- call("{", as.call(list(note, tightening$words)), tightening$code, body(old))
        parity_replace(name, old, new, case$scope)
      }
    }
  }
  NULL
}

# Words for the rules that the calls since then have used.
parity_tightened <- function(case) case$tightened
