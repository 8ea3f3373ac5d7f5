# How the harness's worker calls R. Results cross as text, in hexadecimal floats, so
# no digit is lost and NA stays distinct from NaN.

invisible(Sys.setlocale("LC_NUMERIC", "C"))
options(device = function(...) grDevices::pdf(NULL)) # a call may draw

# R's own packages are taken on trust, since some take seconds to load.
parity_version <- function(package) {
  about <- suppressWarnings(utils::packageDescription(package))
  works <- is.list(about) &&
    (!is.null(about$Priority) || requireNamespace(package, quietly = TRUE))
  if (works) about$Version else ""
}

# Where a call looks for its functions: in its scripts, then among the package's own
# exports, whatever other cases have attached or defined since.
parity_scope <- function(package, scripts) {
  rm(list = ls(globalenv()), envir = globalenv())
  exports <- new.env(parent = globalenv())
  if (nzchar(package)) {
    suppressPackageStartupMessages(library(package, character.only = TRUE))
    attached <- as.environment(paste0("package:", package))
    list2env(mget(intersect(ls(attached), getNamespaceExports(package)), attached), exports)
  }
  scope <- new.env(parent = exports)
  for (text in scripts) eval(parse(text = text, keep.source = FALSE), scope)
  scope
}

parity_text <- function(value) {
  if (is.data.frame(value)) value <- as.matrix(value)
  if (!(is.numeric(value) || is.logical(value)) || length(dim(value)) > 2) {
    fields <- paste(names(value), collapse = ", ")
    stop(
      "the result is not a number, a vector or a matrix",
      if (nzchar(fields)) paste0("; choose among its fields: ", fields)
    )
  }
  rows <- if (length(dim(value)) == 2) nrow(value) else ""
  paste0(rows, "|", paste(sprintf("%a", as.double(value)), collapse = " "))
}

parity_field <- function(path, value) {
  for (name in path) {
    if (!name %in% names(value)) {
      stop(
        "the result has no field '", name, "'; it has: ",
        paste(names(value), collapse = ", ")
      )
    }
    value <- value[[name]]
  }
  parity_text(value)
}

# A function of the inputs that gives R's error, its last warning, and each field.
# Warnings are taken here, since rpy2 would show them during some later call.
parity_compile <- function(code, inputs, fields, scope) {
  text <- paste0("function(", paste(inputs, collapse = ", "), ") {", code, "\n}")
  f <- eval(parse(text = text, keep.source = FALSE), scope)
  paths <- strsplit(fields, "$", fixed = TRUE)
  said <- ""
  keep <- function(w) {
    said <<- conditionMessage(w)
    invokeRestart("muffleWarning")
  }
  failed <- function(e) c(paste0(conditionMessage(e), ""), "")
  function(...) {
    said <<- ""
    # A missing value arrives as NaN, and R's own mark for one is NA.
    given <- lapply(list(...), function(x) if (anyNA(x)) replace(x, is.na(x), NA) else x)
    tryCatch(
      {
        value <- withCallingHandlers(do.call(f, given), warning = keep)
        c("", said, vapply(paths, parity_field, "", value))
      },
      error = failed
    )
  }
}

# Here `::` reads a package's data set without loading the package.
parity_data <- function(code) {
  scope <- new.env(parent = globalenv())
  scope$`::` <- function(package, name) {
    names <- as.character(c(substitute(package), substitute(name)))
    stored <- file.path(system.file("data", package = names[1]), "Rdata")
    found <- new.env()
    if (file.exists(paste0(stored, ".rdx"))) lazyLoad(stored, found)
    if (names[2] %in% ls(found)) found[[names[2]]] else getExportedValue(names[1], names[2])
  }
  parity_text(as.vector(eval(parse(text = code), scope)))
}

# The other values of a function's logical and listed arguments.
parity_switches <- function(call, scope) {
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
parity_variants <- function(code, scope) {
  varied <- function(node) {
    if (!is.call(node)) {
      return(list())
    }
    found <- list()
    switches <- parity_switches(node, scope)
    for (name in names(switches)) {
      for (value in switches[[name]]) {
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
  found <- varied(parse(text = paste("{", code, "\n}"), keep.source = FALSE)[[1]])
  texts <- vapply(found, function(block) {
    lines <- lapply(as.list(block)[-1], deparse, width.cutoff = 500L)
    paste(vapply(lines, paste, "", collapse = "\n"), collapse = "; ")
  }, "")
  as.character(rbind(names(found), texts))
}
