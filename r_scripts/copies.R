# Rewritten copies of the functions that a case calls, of their S3 methods and of their
# helpers. branches.R and steps.R each bring their own way to rewrite a body.

# These only pass values on, so their insides say nothing about a port.
parity_plumbing <- c(
  "sapply", "lapply", "vapply", "mapply", "apply", "tapply", "Map", "Reduce", "Filter",
  "replicate", "with", "within", "do.call", "eval", "local", "try", "tryCatch", "stop",
  "warning", "stopifnot", "suppressWarnings", "suppressMessages", "library", "require",
  "set.seed", "options", "unname", "setNames", "structure", "data.frame", "matrix",
  "as.matrix", "as.vector", "cbind", "rbind", "factor", "paste", "ifelse", "print"
)
parity_unevaluated <- c("quote", "bquote", "substitute", "expression", "alist", "~")
parity_compiled <- c(".Call", ".External", ".External2", ".C", ".Fortran", ".Internal")

# The parts of a call, without the empty ones of x[, 1].
parity_places <- function(node) {
  which(!vapply(as.list(node), function(part) identical(part, quote(expr = )), NA))
}

parity_callee <- function(node) if (is.name(node[[1]])) as.character(node[[1]]) else ""

parity_text <- function(code) {
  substr(paste(trimws(deparse(code, 500L)), collapse = " "), 1, 200)
}

parity_prepare_for_copies <- function(case) {
  compiler::enableJIT(0) # compiling the copies would take longer than running them
  NULL
}

parity_can_follow <- function(f) typeof(f) == "closure" && !isS4(f)

# `rewrite` takes a function and its name, and gives the body of the copy.
parity_copy <- function(f, name, home, rewrite) {
  kept <- attributes(f)
  body(f) <- rewrite(f, name)
  environment(f) <- home
  attributes(f) <- kept[names(kept) != "srcref"]
  f
}

# A copy is made when the function is first called.
parity_offer_copy <- function(f, name, home, rewrite) {
  force(f)
  force(name)
  delayedAssign(name, parity_copy(f, name, home, rewrite), assign.env = home)
}

parity_is_unexported <- function(names, space) !names %in% getNamespaceExports(space)

# A layer over a package, with copies of the functions `called` and of their helpers.
# In one of R's own packages, a helper is named like lm.fit, or `is_helper` picks it.
parity_layer <- function(space, called, rewrite, is_helper) {
  layer <- new.env(parent = space)
  names <- ls(space, all.names = TRUE)
  package <- environmentName(space)
  if (identical(utils::packageDescription(package, fields = "Priority"), "base")) {
    kin <- Reduce(`|`, lapply(paste0(called, "."), startsWith, x = names), FALSE)
    names <- names[names %in% called | kin | is_helper(names, space)]
  }
  lapply(names, function(name) {
    delayedAssign(name, assign.env = layer, {
      f <- get(name, space)
      is_its_own <- parity_can_follow(f) && identical(environment(f), space)
      if (is_its_own) parity_copy(f, name, layer, rewrite) else f
    })
  })
  layer
}

# The packages' functions that some code calls, by name.
parity_called <- function(node, scope) {
  if (!is.call(node)) {
    return(list())
  }
  head <- node[[1]]
  is_named <- is.name(head) || is.call(head) && parity_callee(head) == "::"
  name <- if (is_named) as.character(head)[length(head)] else ""
  f <- if (is.name(head)) get0(name, scope, "function") else if (is_named) eval(head, scope)
  found <- do.call(c, lapply(unname(as.list(node)[parity_places(node)]), parity_called, scope))
  if (parity_can_follow(f) && isNamespace(environment(f)) && !name %in% parity_plumbing) {
    found[[name]] <- f
  }
  found
}

# Where the case's code finds the copies, also as S3 methods and through `::`.
parity_top_layer <- function(case, rewrite, is_helper = parity_is_unexported) {
  top <- new.env(parent = case$scope)
  for (name in ls(case$scope)) {
    f <- case$scope[[name]]
    if (parity_can_follow(f) && identical(environment(f), case$scope)) {
      parity_offer_copy(f, name, top, rewrite)
    }
  }
  called <- do.call(c, lapply(c(case$code, case$codes), parity_called, case$scope))
  packages <- vapply(called, function(f) environmentName(environment(f)), "")
  # Beside a package's function, those of base only prepare its arguments.
  if (any(packages != "base")) packages <- packages[packages != "base"]
  layers <- list()
  for (package in unique(packages)) {
    own <- names(packages)[packages == package]
    layers[[package]] <- parity_layer(asNamespace(package), own, rewrite, is_helper)
  }
  lapply(layers, function(layer) {
    names <- ls(layer)
    is_a_method <- Reduce(`|`, lapply(paste0(names(called), "."), startsWith, x = names))
    lapply(names[names %in% names(called) | is_a_method], function(name) {
      is_shadowed <- exists(name, case$scope, inherits = FALSE)
      if (!is_shadowed) delayedAssign(name, layer[[name]], assign.env = top)
    })
  })
  top$`::` <- function(package, name) {
    package <- as.character(substitute(package))
    name <- as.character(substitute(name))
    layers[[package]][[name]] %||% getExportedValue(package, name)
  }
  top
}

`%||%` <- function(first, second) if (is.null(first)) second else first
