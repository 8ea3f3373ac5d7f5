# Runs the examples on a package's help pages, and keeps each call of an export.

parity_functions_of <- function(package) {
  names <- sort(getNamespaceExports(package), method = "radix")
  names <- names[grepl("^[[:alpha:]][[:alnum:]._]*$", names)]
  names[vapply(names, function(name) is.function(getExportedValue(package, name)), NA)]
}

# A generic's arguments are those of its default method.
parity_method_of <- function(name, f) {
  method <- if (!is.primitive(f)) utils::getS3method(name, "default", TRUE, environment(f))
  if (is.function(method)) method else args(f)
}

# For each page that has examples: the names that it documents, and their code.
parity_pages <- function(case, package) {
  page <- function(rd) {
    file <- tempfile()
    tools::Rd2ex(rd, file, commentDontrun = TRUE, commentDonttest = TRUE)
    aliases <- rd[vapply(rd, attr, "", "Rd_tag") == "\\alias"]
    if (file.exists(file)) {
      code <- paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
      list(aliases = as.character(unlist(aliases)), code = code)
    }
  }
  pages <- lapply(tools::Rd_db(package), function(rd) tryCatch(page(rd), error = function(e) NULL))
  list(exports = parity_functions_of(package), pages = Filter(length, pages))
}

parity_is_plain <- function(value) {
  if (isS4(value)) {
    return(FALSE)
  }
  if (is.list(value)) {
    is_a_table <- is.data.frame(value) || !is.object(value)
    return(is_a_table && all(vapply(value, parity_is_plain, NA)))
  }
  is.null(value) || is.atomic(value) && !is.complex(value) || inherits(value, "formula")
}

parity_one_line <- function(code) paste(trimws(deparse(code, 500L)), collapse = " ")

# Code for an argument that runs by itself: the example's earlier assignments that it
# needs, and then the argument.
parity_standing_alone <- function(argument, earlier) {
  needed <- all.vars(argument)
  kept <- list(argument)
  for (statement in rev(earlier)) {
    callee <- if (is.call(statement)) parity_one_line(statement[[1]]) else ""
    if (callee %in% c("<-", "=", "data") && all.vars(statement[[2]])[1] %in% needed) {
      needed <- c(needed, all.vars(statement))
      kept <- c(statement, kept)
    }
  }
  paste(vapply(kept, parity_one_line, ""), collapse = "; ")
}

# Stands in for an export. Each argument is evaluated once, since many are random.
parity_keeping <- function(name, f, state) {
  force(name)
  force(f)
  function(...) {
    call <- sys.call()
    caller <- parent.frame()
    values <- tryCatch(list(...), error = function(e) e)
    if (inherits(values, "error")) { # as in subset(d, x > 0)
      call[[1]] <- f
      return(eval(call, caller))
    }
    is_wanted <- length(values) && sum(names(state$calls) == name) < 8
    if (is_wanted && utils::object.size(values) < 2e6 && all(vapply(values, parity_is_plain, NA))) {
      kept <- tryCatch(parity_kept(name, f, call, values, state), error = function(e) NULL)
      if (!is.null(kept)) state$calls <- c(state$calls, structure(list(kept), names = name))
    }
    do.call(f, values, quote = TRUE, envir = caller)
  }
}

# The arguments in the order of the formals, each with its name, its code and its value.
parity_kept <- function(name, f, call, values, state) {
  numbered <- as.call(c(call[[1]], structure(as.list(seq_along(values)), names = names(values))))
  has_a_formula <- inherits(values[[1]], "formula")
  matched <- as.list(match.call(if (has_a_formula) args(f) else parity_method_of(name, f), numbered))[-1]
  order <- unlist(matched)
  stopifnot(length(call) == length(values) + 1)
  list(
    names = if (is.null(names(matched))) rep("", length(order)) else names(matched),
    codes = vapply(as.list(call)[-1][order], parity_standing_alone, "", state$earlier, USE.NAMES = FALSE),
    values = unname(values[order])
  )
}

# The calls of these exports that some example code makes, in a scratch folder.
parity_harvest <- function(case, package, exports, code, seconds) {
  dir.create(folder <- tempfile())
  setwd(folder)
  state <- list2env(list(calls = list(), earlier = list()))
  keeping <- new.env(parent = globalenv())
  for (name in exports) {
    keeping[[name]] <- parity_keeping(name, getExportedValue(package, name), state)
  }
  scope <- new.env(parent = keeping)
  end <- Sys.time() + seconds
  for (statement in as.list(parse(text = code, keep.source = FALSE))) {
    if ((left <- as.double(end - Sys.time(), units = "secs")) <= 0) break
    setTimeLimit(elapsed = left)
    try(suppressMessages(suppressWarnings(eval(statement, scope))), silent = TRUE)
    setTimeLimit()
    state$earlier <- c(state$earlier, list(statement))
  }
  state$calls
}

# The exports that the case's code calls. Each has its arguments: "*" for one that
# varies with the inputs, the code of a constant, or "" if it is not given.
parity_use <- function(case, packages) {
  exports <- sapply(packages, parity_functions_of, simplify = FALSE)
  varying <- c(case$inputs, Filter(function(name) !is.function(case$scope[[name]]), ls(case$scope)))
  found <- list()
  visit <- function(node) {
    name <- sub(".*::", "", parity_one_line(node[[1]]))
    for (package in packages[vapply(exports, function(names) name %in% names, NA)]) {
      f <- parity_method_of(name, getExportedValue(package, name))
      given <- as.list(tryCatch(match.call(f, node), error = function(e) node))
      shown <- function(argument) {
        code <- given[[argument]]
        if (is.null(code)) "" else if (any(all.vars(code) %in% varying)) "*" else parity_one_line(code)
      }
      arguments <- setdiff(names(formals(f)), "...")
      found[[paste0(package, "::", name)]] <<- sapply(arguments, shown, simplify = FALSE)
    }
    for (part in Filter(is.call, as.list(node))) visit(part)
  }
  for (code in Filter(is.call, c(case$code, case$codes))) visit(code)
  list(exports = exports, calls = found)
}
