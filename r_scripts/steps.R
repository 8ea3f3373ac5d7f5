# Notes the value of each statement of a case's R code, and runs the code again with
# some of those values replaced. It runs rewritten copies, and needs copies.R.

# A port calls its own library for these, so their insides are no steps of it.
parity_elementary <- c(
  "sd", "var", "cor", "cov", "median", "quantile", "IQR", "mad", "weighted.mean",
  "optim", "optimize", "optimise", "uniroot", "integrate", "nlm", "nlminb", "approx",
  "setNames", "complete.cases", "na", "model", "terms", "formula", "as", "is", "ts",
  "tsp", "hasTsp", "frequency", "contrasts", "contr", ".getXlevels", ".MFclass"
)
# A call of one of these must stay in its function's own frame.
parity_dispatchers <- c("UseMethod", "NextMethod", "standardGeneric", "Recall")
parity_loops <- c("for", "while", "repeat")
parity_most_visits <- 8 # of one statement that are kept, beside the last
parity_longest_value <- 50000

parity_has_steps <- function(names, space) {
  if (isBaseNamespace(space)) {
    return(FALSE)
  }
  is_elementary <- names %in% parity_elementary | sub("[.].*", "", names) %in% parity_elementary
  distributions <- sub("^q", "", grep("^q", names, value = TRUE))
  !is_elementary & !sub("^[dpqr]", "", names) %in% distributions
}

# Code that passes the value of each statement through `log$note`. A statement is an
# assignment, what a function returns, a named element of a list, or the end of an arm.
parity_watched <- function(code, owner, log) {
  statement <- function(code, kind, variable = "", label = "") {
    id <- length(log$statements) + 1L
    log$statements[[id]] <- list(
      code = code, owner = owner, kind = kind, variable = variable, label = label
    )
    id
  }
  noted <- function(id, code) as.call(list(log$note, id, code))
  # In `a <- switch(b, c = { d; e })`, e is a statement, and far shorter than the whole.
  with_arms_noted <- function(node, original, variable) {
    callee <- if (is.call(node)) parity_callee(node) else ""
    last <- length(node)
    if (callee %in% c("if", "switch")) {
      for (k in setdiff(parity_places(node), 1:2)) {
        node[k] <- list(with_arms_noted(node[[k]], original[[k]], variable))
      }
    } else if (callee == "{" && last > 2 && is.call(node[[last]])) {
      node[[last]] <- noted(statement(original[[last]], "arm", variable), node[[last]])
    }
    node
  }
  assignment <- function(node) {
    target <- node[[2]]
    variable <- if (is.character(target)) target else all.vars(target)[1]
    if (is.call(node[[3]]) && parity_callee(node[[3]]) == "function") {
      name <- if (nzchar(owner)) sprintf("%s (inside %s)", variable, owner) else variable
      node[[3]][3] <- list(parity_watched(node[[3]][[3]], name, log))
      return(node)
    }
    original <- node
    node[3] <- list(with_arms_noted(watched(node[[3]]), node[[3]], variable))
    if (!is.call(target) || parity_callee(target) %in% c("$", "[[")) {
      node[[3]] <- noted(statement(original, "assignment", variable), node[[3]])
    } else if (parity_callee(target) %in% c("[", "diag") && is.name(target[[2]])) {
      id <- statement(original, "assignment", variable)
      whole <- as.call(list(node[[1]], target[[2]], noted(id, target[[2]])))
      node <- as.call(list(log$first, node, whole))
    }
    node
  }
  watched <- function(node, is_last = FALSE) {
    callee <- if (is.call(node)) parity_callee(node)
    if (is.null(callee) || callee %in% c(parity_unevaluated, parity_dispatchers, ".Internal")) {
      return(node)
    }
    if (callee %in% c("<-", "=", "<<-") && length(node) == 3) {
      return(assignment(node))
    }
    original <- node
    places <- if (callee == "function") 3 else parity_places(node)
    last <- switch(callee,
      "{" = if (is_last) length(node),
      "if" = ,
      "switch" = ,
      "(" = ,
      "invisible" = if (is_last) places[places > if (callee %in% c("if", "switch")) 2 else 1],
      "return" = 2,
      "function" = 3
    )
    for (k in places) {
      node[k] <- list(watched(node[[k]], k > 1 && k %in% last))
      name <- names(node)[k]
      if (callee == "list" && length(name) && nzchar(name) && is.call(node[[k]])) {
        node[[k]] <- noted(statement(original[[k]], "element", name, name), node[[k]])
      }
    }
    if (is_last && !length(last) && !callee %in% parity_loops) {
      kind <- if (callee %in% parity_compiled) "compiled" else "result"
      node <- noted(statement(original, kind), node)
    }
    node
  }
  watched(code, TRUE)
}

# These numbers in the shape and the type of a value, as far as they fit it.
parity_like <- function(value, numbers) {
  known <- numbers[!is.na(numbers)]
  if (is.logical(value) && all(known %in% 0:1)) numbers <- as.logical(numbers)
  if (is.integer(value) && all(known == round(known))) numbers <- as.integer(numbers)
  if (length(numbers) == length(value)) attributes(numbers) <- attributes(value)
  numbers
}

parity_step_log <- function() {
  log <- list2env(list(statements = list()))
  log$first <- function(value, then) {
    force(value)
    force(then)
    value
  }
  log$note <- function(id, value) {
    is_numbers <- (is.numeric(value) || is.logical(value)) && !isS4(value)
    if (!is_numbers || !length(value) || length(value) > parity_longest_value) {
      return(value)
    }
    visit <- log$visits[id] <- max(log$visits[id], 0L, na.rm = TRUE) + 1L
    key <- paste(id, visit)
    if (!is.null(numbers <- log$replaced[[key]])) {
      value <- parity_like(value, numbers)
    } else if (!is.null(held <- log$held[[key]])) {
      value <- held
    }
    log$count <- log$count + 1L
    if (visit > parity_most_visits) key <- paste(id, "last")
    log$events[[key]] <- list(id = id, visit = visit, order = log$count, value = value)
    value
  }
  log
}

# From now on the case runs the copies.
parity_watch <- function(case) {
  log <- case$log <- parity_step_log()
  rewrite <- function(f, name) parity_watched(body(f), name, log)
  top <- parity_top_layer(case, rewrite, parity_has_steps)
  case$run <- parity_function(case, parity_watched(case$code, "", log), top)
  case$codes <- lapply(case$codes, parity_watched, "", log)
  case$calls <- list()
  NULL
}

# One output, in a list that is empty if R stops; and the values on the way, in order.
parity_watched_run <- function(case, call, seconds, replaced = NULL, held = NULL) {
  log <- case$log
  list2env(list(visits = integer(), count = 0L, replaced = replaced, held = held), log)
  log$events <- new.env()
  set.seed(call$seed)
  limited <- function() {
    on.exit(setTimeLimit())
    setTimeLimit(elapsed = seconds)
    result <- parity_result(case, case$run, call$inputs)
    code <- case$codes[[call$output]]
    frame <- list2env(list(result = result), parent = case$frame)
    list(if (is.null(code)) parity_field(case$paths[[call$output]], result) else eval(code, frame))
  }
  output <- tryCatch(suppressMessages(suppressWarnings(limited())), error = function(e) list())
  events <- unname(as.list(log$events))
  list(output = output, events = events[order(vapply(events, `[[`, 0L, "order"))])
}

# Runs a sample, and keeps it as the next of the case's calls.
parity_steps <- function(case, inputs, seed, output, seconds) {
  call <- list(inputs = inputs, seed = seed, output = output)
  run <- parity_watched_run(case, call, seconds)
  call$events <- events <- run$events
  case$calls <- c(case$calls, list(call))
  values <- lapply(events, function(event) as.double(unclass(event$value)))
  list(
    run$output, vapply(events, `[[`, 0L, "id"), vapply(events, `[[`, 0L, "visit"),
    vapply(events, function(event) is.logical(event$value), NA),
    lengths(values), as.double(unlist(values))
  )
}

parity_statements <- function(case, ids) {
  text <- function(statement) {
    code <- paste(trimws(deparse(statement$code, 500L)), collapse = "\n")
    if (nzchar(statement$label)) paste(statement$label, "=", code) else code
  }
  chosen <- case$log$statements[ids]
  fields <- lapply(c("owner", "kind", "variable"), function(name) vapply(chosen, `[[`, "", name))
  c(list(vapply(chosen, text, "")), fields)
}

# Runs a kept call once for each of the `changes`, which lists places among its events
# and then the numbers for each. The events at the places `held` keep their values.
# Gives each run's output, and the total size of each value on its way.
parity_changed_runs <- function(case, number, held, changes, seconds) {
  call <- case$calls[[number]]
  by_event <- function(values, places) {
    names(values) <- vapply(call$events[places], function(e) paste(e$id, e$visit), "")
    list2env(values)
  }
  held <- by_event(lapply(call$events[held], `[[`, "value"), held)
  size <- function(event) {
    numbers <- as.double(unclass(event$value))
    sum(abs(numbers[is.finite(numbers)]))
  }
  lapply(changes, function(change) {
    run <- parity_watched_run(case, call, seconds, by_event(change[-1], change[[1]]), held)
    list(run$output, vapply(run$events, size, 0))
  })
}
