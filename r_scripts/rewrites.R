# Rewrites a case's code in small ways, any of which might make it agree with the port.

# Such an argument names a file or a command, or only changes what is shown.
parity_untouchable <- paste0(
  "file|path|dir|folder|url|^con$|command|cmd|^args$|^out|append|overwrite|",
  "plot|print|verbose|trace|quiet|warn|debug|names$|cores|parallel|seed"
)
parity_has_effects <- paste0(
  "^(read|write|load|save|source|system|shell|file|dir|unlink|download|sink|cat|scan|",
  "pipe|url|set|Sys[.]|library|require|install|options)"
)

parity_parametrizations <- alist(1 / x, exp(x), log(x), x^2, sqrt(x), 1 - x, -x)

parity_code_of <- function(code) paste(deparse(code, 500L), collapse = "\n")

parity_strings_in <- function(node) {
  if (is.call(node)) unlist(lapply(as.list(node), parity_strings_in)) else if (is.character(node)) node
}

# The words in quotes, in the help page's entry for each argument.
parity_documented <- function(name, f) {
  package <- environmentName(topenv(environment(f)))
  index <- system.file("help", "aliases.rds", package = package)
  topic <- if (nzchar(index)) readRDS(index)[name]
  if (is.null(topic) || is.na(topic)) {
    return(list())
  }
  pages <- new.env()
  lazyLoad(file.path(dirname(index), package), pages, function(key) key == topic)
  tagged <- function(parts, tag) Filter(function(part) identical(attr(part, "Rd_tag"), tag), parts)
  found <- list()
  for (item in tagged(unlist(tagged(pages[[topic]], "\\arguments"), FALSE), "\\item")) {
    text <- paste(unlist(item[[2]]), collapse = "")
    quoted <- regmatches(text, gregexpr('"[[:alnum:]._ -]{1,30}"', text))[[1]]
    found[strsplit(paste(unlist(item[[1]]), collapse = ""), ", *")[[1]]] <- list(gsub('"', "", quoted))
  }
  found
}

# The strings that a function's body offers to match.arg for this argument.
parity_matched <- function(node, name) {
  if (!is.call(node)) {
    return(NULL)
  }
  if (identical(node[[1]], quote(match.arg)) && name %in% all.vars(node)) {
    return(parity_strings_in(node))
  }
  unlist(lapply(Filter(is.call, as.list(node)), parity_matched, name))
}

parity_values_of <- function(name, now, default, strings) {
  is_small_whole <- is.numeric(now) && length(now) == 1 && now %in% -1:12
  values <- c(
    if (is.null(now) || is.logical(now)) list(TRUE, FALSE),
    as.list(unique(c(strings, if (is.character(default)) default))),
    if (is_small_whole) as.list(unique(c(if (name %in% c("type", "method")) 1:9 else 0:2, now - 1, now + 1) + 0)),
    if (is.null(default)) list(NULL)
  )
  Filter(function(value) !isTRUE(all.equal(value, now)), values)
}

# What is known of the function that a call runs; NULL if it is not to be rewritten.
parity_callee_of <- function(call, scope) {
  name <- sub(".*::", "", parity_code_of(call[[1]]))
  is_named <- is.name(call[[1]]) || identical(call[[1]][[1]], quote(`::`))
  f <- if (is_named) tryCatch(eval(call[[1]], scope), error = function(e) NULL)
  if (!is.function(f) || grepl(parity_has_effects, name) || !grepl("^[[:alpha:].]", name)) {
    return(NULL)
  }
  if (is.primitive(f)) {
    return(if (!is.null(args(f))) list(defaults = formals(args(f)), home = baseenv()))
  }
  method <- utils::getS3method(name, "default", TRUE, environment(f))
  if (is.function(method)) f <- method
  list(defaults = formals(f), home = environment(f), f = f, help = parity_documented(name, f))
}

parity_change <- function(kind, label, code) list(list(kind = kind, label = label, code = code))

# The argument that stands at each place of a call, by name or by position.
parity_argument_names <- function(call, callee) {
  given <- if (is.null(names(call))) rep("", length(call)) else names(call)
  formal <- names(callee$defaults)
  free <- setdiff(formal[cumsum(formal == "...") == 0], given)
  unnamed <- utils::head(setdiff(which(given == ""), 1), length(free))
  given[unnamed] <- free[seq_along(unnamed)]
  given
}

parity_option_changes <- function(call, callee) {
  given <- parity_argument_names(call, callee)
  found <- list()
  for (name in setdiff(names(callee$defaults), "...")) {
    default <- tryCatch(eval(callee$defaults[[name]], callee$home), error = function(e) NA_real_)
    place <- match(name, given)
    now <- if (is.na(place)) (if (is.atomic(default)) default[1] else NA_real_) else call[[place]]
    if (grepl(parity_untouchable, name) || is.language(now)) next
    strings <- c(callee$help[[name]], if (!is.null(callee$f)) parity_matched(body(callee$f), name))
    for (value in parity_values_of(name, now, default, strings)) {
      changed <- call
      changed[if (is.na(place)) name else place] <- list(value)
      found <- c(found, parity_change("option", paste0("`", name, " = ", deparse(value), "`"), changed))
    }
  }
  found
}

parity_in_place_of <- function(new, old) {
  paste0("`", parity_code_of(new), "` in place of `", parity_code_of(old), "`")
}

# Each argument that holds a number or an input: swapped, under another name, or in
# another parametrization.
parity_argument_changes <- function(call, callee, inputs) {
  given <- parity_argument_names(call, callee)
  holds_data <- function(k) {
    part <- call[[k]]
    is_a_formula <- is.call(part) && identical(part[[1]], quote(`~`))
    (is.numeric(part) || any(all.vars(part) %in% inputs)) && !is_a_formula &&
      !grepl(parity_untouchable, given[k])
  }
  places <- Filter(holds_data, seq_along(call)[-1])
  takes_a_number <- vapply(callee$defaults, function(d) is.numeric(d) || is.language(d), NA)
  others <- setdiff(names(callee$defaults)[takes_a_number], c(given, "..."))
  others <- others[!grepl(parity_untouchable, others)]
  found <- list()
  for (k in places) {
    old <- call[[k]]
    forms <- lapply(parity_parametrizations, function(form) do.call(substitute, list(form, list(x = old))))
    for (new in c(forms, if (!is.numeric(old)) call("factor", old))) {
      changed <- call
      changed[[k]] <- new
      found <- c(found, parity_change("parametrization", parity_in_place_of(new, old), changed))
    }
    for (other in places[places > k]) {
      changed <- call
      changed[c(k, other)] <- as.list(call)[c(other, k)]
      label <- paste0("`", parity_code_of(old), "` and `", parity_code_of(call[[other]]), "` swapped")
      found <- c(found, parity_change("argument", label, changed))
    }
    for (name in if (k > 2) utils::head(others, 4)) {
      changed <- call
      names(changed) <- replace(given, c(2, k), c("", name))
      label <- paste0("`", parity_code_of(old), "` given as `", name, "`")
      found <- c(found, parity_change("argument", label, changed))
    }
  }
  found
}

parity_formula_changes <- function(formula) {
  terms <- formula[[length(formula)]]
  wrap <- function(name) {
    new <- call("factor", as.name(name))
    changed <- formula
    changed[[length(formula)]] <- do.call(substitute, list(terms, structure(list(new), names = name)))
    parity_change("option", parity_in_place_of(new, as.name(name)), changed)
  }
  through_zero <- formula
  through_zero[[length(formula)]] <- call("-", terms, 1)
  c(
    do.call(c, lapply(setdiff(all.vars(terms), "."), wrap)),
    parity_change("option", "no intercept, by `- 1`", through_zero)
  )
}

parity_field_changes <- function(node, frame) {
  whole <- tryCatch(suppressWarnings(eval(node[[2]], frame)), error = function(e) NULL)
  fields <- if (is.list(whole)) names(Filter(is.numeric, unclass(whole)))
  pick <- function(field) {
    changed <- node
    changed[[3]] <- as.name(field)
    parity_change("field", paste0("`$", field, "` in place of `$", as.character(node[[3]]), "`"), changed)
  }
  do.call(c, lapply(setdiff(fields, c("", as.character(node[[3]]))), pick))
}

parity_changes <- function(node, case) {
  if (!is.call(node)) {
    return(list())
  }
  if (identical(node[[1]], quote(`~`))) {
    return(parity_formula_changes(node))
  }
  found <- if (identical(node[[1]], quote(`$`))) parity_field_changes(node, case$frame)
  if (!is.null(callee <- parity_callee_of(node, case$scope))) {
    found <- c(parity_option_changes(node, callee), parity_argument_changes(node, callee, case$inputs))
  }
  for (k in which(vapply(as.list(node), is.call, NA))) {
    for (change in parity_changes(node[[k]], case)) {
      changed <- node
      changed[[k]] <- change$code
      found <- c(found, parity_change(change$kind, change$label, changed))
    }
  }
  found
}

# The kind, the label and the code of each change, one after the other. The case must
# have been called, so that its last frame holds a sample.
parity_rewrites <- function(case) {
  as_text <- function(change) {
    statements <- vapply(as.list(change$code)[-1], parity_code_of, "")
    c(change$kind, change$label, paste(statements, collapse = "; "))
  }
  as.character(unlist(lapply(parity_changes(case$code, case), as_text)))
}
