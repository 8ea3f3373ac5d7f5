# How the harness's worker calls R. Each case is opened in a fresh copy of the worker,
# so nothing that it sets can reach another.

invisible(Sys.setlocale("LC_NUMERIC", "C"))
options(device = function(...) grDevices::pdf(NULL)) # a call may draw

# R's own packages are taken on trust, and so are those that only supply data, since
# some take seconds to load.
parity_version <- function(package, load) {
  about <- suppressWarnings(utils::packageDescription(package))
  works <- is.list(about) &&
    (!load || !is.null(about$Priority) || requireNamespace(package, quietly = TRUE))
  if (works) about$Version else ""
}

# Before the copies are made, so that each need not load them again.
parity_load <- function(packages) {
  for (package in packages) suppressMessages(requireNamespace(package, quietly = TRUE))
}

# Values cross as plain vectors. One with attributes, or a list, is wrapped as
# list(data, the attributes' names, their values), and anything else as
# list(class, text).
parity_wrap <- function(value, depth = 0) {
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (isS4(value) && inherits(value, "Matrix")) value <- as.matrix(value)
  if (typeof(value) == "S4") value <- attributes(value)[methods::slotNames(value)]
  if (is.complex(value)) value <- list(real = Re(value), imaginary = Im(value))
  if (is.raw(value)) value <- as.integer(value)
  if (is.null(value)) {
    return(NULL)
  }
  if (!parity_is_data(value) || depth > 12) {
    text <- if (is.language(value)) paste(trimws(deparse(value, 500L)), collapse = " ")
    return(list(class(value)[1], paste0(text, "")))
  }
  kept <- attributes(value)
  kept <- kept[vapply(kept, parity_is_data, NA)]
  if (!is.character(kept$row.names)) kept$row.names <- NULL
  attributes(value) <- NULL
  if (is.character(value)) value <- enc2utf8(value)
  if (is.list(value)) {
    value <- lapply(value, parity_wrap, depth + 1)
  } else if (!length(kept)) {
    return(value)
  }
  list(value, as.character(names(kept)), lapply(unname(kept), parity_wrap, depth + 1))
}

parity_is_data <- function(value) is.atomic(value) || typeof(value) == "list"

parity_unwrap <- function(data, names, values) {
  names(values) <- names
  if ("data.frame" %in% values$class && is.null(values$row.names)) {
    values$row.names <- .set_row_names(if (length(data)) NROW(data[[1]]) else 0L)
  }
  attributes(data) <- values
  data
}

parity_language <- function(class, text) {
  code <- str2lang(text)
  if (class == "formula") eval(code, globalenv()) else code
}

# A built-in case needs only the numbers, and their shape.
parity_numbers <- function(value) {
  if (is.data.frame(value)) value <- as.matrix(value)
  if (!(is.numeric(value) || is.logical(value))) stop("the result is not a number")
  numbers <- as.double(value)
  if (is.null(dim(value))) numbers else list(numbers, "dim", list(dim(value)))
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
  value
}

parity_parse <- function(code) {
  as.call(c(as.name("{"), as.list(parse(text = code, keep.source = FALSE))))
}

# R's complaint about the syntax of some code, or "".
parity_syntax <- function(code) {
  tryCatch(
    {
      parse(text = code)
      ""
    },
    error = function(e) sub("^<text>:[0-9:]* *", "", sub("\n.*", "", conditionMessage(e)))
  )
}

# The open case. Its `scope` holds its scripts' functions, and its `used` the packages
# that it has reached through `::`.
parity_open <- function(package, scripts, constants) {
  case <- new.env()
  case$used <- package
  case$attached <- search()
  if (nzchar(package)) {
    suppressPackageStartupMessages(library(package, character.only = TRUE))
  }
  noting <- new.env(parent = globalenv())
  noting$`::` <- function(package, name) {
    package <- as.character(substitute(package))
    if (!package %in% case$used) case$used <- c(case$used, package)
    getExportedValue(package, as.character(substitute(name)))
  }
  case$scope <- new.env(parent = noting)
  set.seed(0)
  for (text in scripts) eval(parity_parse(text), case$scope)
  for (text in constants) { # an error here is one of each call, and no crash of R
    tryCatch(eval(parity_parse(text), case$scope), error = function(e) {
      case$problem <- paste0(conditionMessage(e), ", in the choice ", text)
    })
  }
  case
}

# The packages that the case has run, each followed by its version.
parity_packages <- function(case) {
  attached <- sub("^package:", "", setdiff(search(), case$attached))
  packages <- intersect(c(case$used, attached), loadedNamespaces())
  is_part_of_r <- function(package) {
    identical(utils::packageDescription(package, fields = "Priority"), "base")
  }
  packages <- packages[!vapply(packages, is_part_of_r, NA)]
  as.character(rbind(packages, vapply(packages, parity_version, "", FALSE)))
}

# Each output has a path of fields, or else code in `result`.
parity_define <- function(case, code, inputs, fields, codes, numbers_only) {
  case$inputs <- inputs
  case$code <- parity_parse(code)
  case$run <- parity_function(case, case$code)
  case$paths <- strsplit(fields, "$", fixed = TRUE)
  case$codes <- lapply(codes, function(code) if (nzchar(code)) parity_parse(code))
  case$numbers_only <- numbers_only
  NULL
}

# A function of the inputs. It leaves its frame in the case, for the outputs' code.
parity_function <- function(case, code, scope = case$scope) {
  keep <- function() case$frame <- parent.frame()
  arguments <- rep(alist(x = ), length(case$inputs))
  names(arguments) <- case$inputs
  as.function(c(arguments, call("{", as.call(list(keep)), code)), scope)
}

# The result of `run` on the inputs, which a formula among them can see.
parity_result <- function(case, run, inputs) {
  names(inputs) <- case$inputs
  for (name in case$inputs) {
    if (inherits(inputs[[name]], "formula")) {
      environment(inputs[[name]]) <- list2env(inputs, parent = case$scope)
    }
  }
  do.call(run, inputs, quote = TRUE)
}

parity_outputs <- function(case, inputs) {
  if (!is.null(case$problem)) stop(case$problem)
  result <- parity_result(case, case$run, inputs)
  frame <- list2env(list(result = result), parent = case$frame)
  wrap <- if (case$numbers_only) parity_numbers else parity_wrap
  lapply(seq_along(case$paths), function(k) {
    code <- case$codes[[k]]
    if (is.null(code)) {
      return(wrap(parity_field(case$paths[[k]], result)))
    }
    wrap(tryCatch(eval(code, frame), error = function(e) {
      stop(conditionMessage(e), ", in the output ", deparse1(code[[length(code)]]))
    }))
  })
}

# R's error, its warnings, whether it drew random numbers, and each output. Warnings
# are taken here, since rpy2 would show them during some later call.
parity_call <- function(case, seed, ...) {
  set.seed(seed)
  before <- globalenv()$.Random.seed
  error <- ""
  warnings <- character()
  values <- tryCatch(
    withCallingHandlers(parity_outputs(case, list(...)), warning = function(w) {
      warnings <<- union(warnings, conditionMessage(w))
      invokeRestart("muffleWarning")
    }),
    error = function(e) {
      error <<- paste(conditionMessage(e), collapse = " ")
      if (!nzchar(error)) error <<- "an error with no message"
      list()
    }
  )
  if (case$numbers_only && length(values) == 1 && is.double(values[[1]])) {
    return(values[[1]])
  }
  drew <- !identical(before, globalenv()$.Random.seed)
  list(enc2utf8(error), enc2utf8(warnings), drew, values)
}

# So that a call which sets its own seed gives other numbers when it is repeated.
parity_ignore_seeds <- function(case) {
  case$scope$set.seed <- function(...) invisible()
  NULL
}

# The value of an input's example.
parity_example <- function(case, code, seed) {
  set.seed(seed)
  suppressWarnings(eval(parity_parse(code), new.env(parent = case$scope)))
}

# A real data set. Here `::` reads one without loading its package.
parity_data <- function(case, code) {
  scope <- new.env(parent = globalenv())
  scope$`::` <- function(package, name) {
    names <- as.character(c(substitute(package), substitute(name)))
    stored <- file.path(system.file("data", package = names[1]), "Rdata")
    found <- new.env()
    if (file.exists(paste0(stored, ".rdx"))) lazyLoad(stored, found)
    if (names[2] %in% ls(found)) found[[names[2]]] else getExportedValue(names[1], names[2])
  }
  as.double(eval(parity_parse(code), scope))
}

# Calls a function of these scripts. Gives R's error, or else "" and the value.
parity_ask <- function(f, case, ...) {
  tryCatch(
    list("", parity_wrap(f(case, ...))),
    error = function(e) list(paste("", conditionMessage(e)), NULL)
  )
}

# Compiled once, here, and not in each copy.
for (name in c("parity_call", "parity_outputs", "parity_result", "parity_numbers")) {
  assign(name, compiler::cmpfun(get(name)))
}
