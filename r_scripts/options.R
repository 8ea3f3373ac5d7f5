# Rewrites a case's call with other values of its functions' options.

# The other values of a function's logical and listed arguments.
parity_options <- function(call, scope) {
  f <- tryCatch(eval(call[[1]], scope), error = function(e) NULL)
  if (!is.function(f) || is.primitive(f)) {
    return(list())
  }
  generic <- sub(".*::", "", deparse(call[[1]])[1])
  method <- utils::getS3method(generic, "default", TRUE, environment(f))
  defaults <- c(if (is.function(method)) formals(method), formals(f))
  found <- list()
  for (name in setdiff(names(defaults), "...")) {
    given <- name %in% names(call)
    default <- tryCatch(eval(defaults[[name]], environment(f)), error = function(e) 0)
    now <- if (given) call[[name]] else default[1]
    values <- if (is.null(default) || is.logical(now)) c(TRUE, FALSE)
    if (is.character(default) && length(default) > 1) values <- default
    found[[name]] <- Filter(function(value) !identical(value, now), as.list(values))
  }
  found
}

# Each label, such as "var.equal = TRUE", followed by the code with that change.
parity_variants <- function(case) {
  scope <- case$scope
  varied <- function(node) {
    if (!is.call(node)) {
      return(list())
    }
    found <- list()
    choices <- parity_options(node, scope)
    for (name in names(choices)) {
      for (value in choices[[name]]) {
        changed <- node
        changed[[name]] <- value
        found[[paste(name, "=", deparse(value))]] <- changed
      }
    }
    for (k in seq_along(node)[-1]) {
      inner <- if (is.call(node[[k]])) varied(node[[k]])
      for (label in setdiff(names(inner), names(found))) {
        changed <- node
        changed[[k]] <- inner[[label]]
        found[[label]] <- changed
      }
    }
    found
  }
  found <- varied(case$code)
  texts <- vapply(found, function(block) {
    lines <- lapply(as.list(block)[-1], deparse, width.cutoff = 500L)
    paste(vapply(lines, paste, "", collapse = "\n"), collapse = "; ")
  }, "")
  as.character(rbind(names(found), texts))
}
