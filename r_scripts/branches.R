# Follows the branches of a case's R code. It runs rewritten copies of the functions,
# so the answers that are judged never come from here. It needs copies.R.

parity_comparisons <- c("<", "<=", ">", ">=", "==", "!=")
# What these say of an input is the same for all of a case's samples.
parity_type_tests <- c(
  "missing", "substitute", "inherits", "class", "typeof", "mode", "names", "dimnames",
  "colnames", "rownames", "attr", "attributes", "is.null", "is.numeric", "is.character",
  "is.logical", "is.complex", "is.factor", "is.ordered", "is.function", "is.list",
  "is.atomic", "is.vector", "is.matrix", "is.array", "is.data.frame", "is.object", "is.ts"
)

# The variables whose values, and not just whose types, some code reads.
parity_reads <- function(node) {
  if (is.name(node)) {
    return(as.character(node))
  }
  if (!is.call(node) || parity_callee(node) %in% parity_type_tests) {
    return(character())
  }
  places <- if (parity_callee(node) %in% c("$", "@")) 2 else parity_places(node)[-1]
  unlist(lapply(as.list(node)[places], parity_reads))
}

# The variables of a function that come from those in `data`.
parity_from_data <- function(about, data) {
  repeat {
    fed <- vapply(about$reads, function(reads) any(reads %in% data), NA)
    more <- setdiff(about$targets[fed], data)
    if (!length(more)) {
      return(data)
    }
    data <- c(data, more)
  }
}

# On the first call of a function: which of its arguments hold data.
parity_enter <- function(about, frame, caller) {
  if (is.null(about$data)) {
    known <- get0(".parity_data", caller)
    holds_data <- function(name) {
      if (name == "..." || eval(call("missing", as.name(name)), frame)) {
        return(FALSE)
      }
      given <- eval(call("substitute", as.name(name)), frame)
      if (is.language(given)) any(all.vars(given) %in% known) else length(given) > 1
    }
    given <- Filter(holds_data, about$arguments)
    if (!length(given)) given <- about$arguments[1]
    about$data <- parity_from_data(about, given)
  }
  frame$.parity_data <- about$data
}

parity_is_a_refusal <- function(code) {
  while (is.call(code) && parity_callee(code) == "{" && length(code) == 2) code <- code[[2]]
  is.call(code) && parity_callee(code) == "stop"
}

# Code that notes each branch that it takes, and the two sides of each comparison.
# `about` describes its function.
parity_rewritten <- function(code, about, log) {
  arm <- function(code, label, condition, within) {
    id <- length(log$arms) + 1
    log$arms[[id]] <- c(condition, list(
      about = about, label = label, within = within, refuses = parity_is_a_refusal(code)
    ))
    call("{", as.call(list(log$take, id)), rewritten(code, id))
  }
  new_condition <- function(code) {
    about$conditions <- about$conditions + 1
    log$conditions <- log$conditions + 1
    list(id = log$conditions, number = about$conditions, test = code, seen = new.env())
  }
  # In `a && b`, b has no say while a is always false. So each part notes that it ran.
  with_parts_noted <- function(node, within, condition) {
    if (is.call(node) && parity_callee(node) %in% c("&&", "||", "(")) {
      for (k in seq_along(node)[-1]) {
        node[k] <- list(with_parts_noted(node[[k]], within, condition))
      }
      return(node)
    }
    reads <- parity_reads(node)
    seen <- condition$seen
    note <- function() for (name in reads) seen[[name]] <- TRUE
    call("{", as.call(list(note)), rewritten(node, within, condition$id))
  }
  branching <- function(node, labels, within) {
    condition <- new_condition(node[[2]])
    node[2] <- list(with_parts_noted(node[[2]], within, condition))
    for (k in setdiff(parity_places(node), 1:2)) {
      node[[k]] <- arm(node[[k]], labels[k - 2], condition, within)
    }
    node
  }
  rewritten <- function(node, within = 0, condition = 0) {
    callee <- if (is.call(node)) parity_callee(node)
    if (is.null(callee) || callee %in% parity_unevaluated) {
      return(node)
    }
    takes_dots <- "..." %in% vapply(Filter(is.name, as.list(node)), as.character, "")
    if (callee == "if") {
      if (length(node) == 3) node[4] <- list(NULL)
      return(branching(node, c("true", "false"), within))
    }
    if (callee == "ifelse" && length(node) == 4 && !takes_dots) {
      return(branching(match.call(ifelse, node), c("true", "false"), within))
    }
    if (callee == "switch" && length(node) > 2 && !takes_dots) {
      return(branching(node, paste("case", seq_len(length(node) - 2)), within))
    }
    if (callee %in% parity_compiled) {
      return(call("{", as.call(list(function() about$is_compiled <- TRUE)), node))
    }
    if (callee %in% c("<-", "=", "for") && length(node) > 2) {
      about$targets <- c(about$targets, all.vars(node[[2]])[1])
      about$reads <- c(about$reads, list(parity_reads(node[[3]])))
    }
    for (k in if (callee == "function") 3 else parity_places(node)) {
      node[k] <- list(rewritten(node[[k]], within, condition))
    }
    if (callee %in% parity_comparisons && !any(vapply(node, is.character, NA))) {
      log$condition_of <- c(log$condition_of, condition)
      id <- length(log$condition_of)
      node <- as.call(list(log$compare, node[[1]], node[[2]], node[[3]], id))
    }
    node
  }
  rewritten(code)
}

parity_about <- function(name, arguments) {
  list2env(list(
    name = name, arguments = arguments, conditions = 0, targets = character(),
    reads = list(), is_compiled = FALSE
  ))
}

parity_log <- function() {
  log <- list2env(list(arms = list(), abouts = list(), conditions = 0))
  log$condition_of <- numeric()
  log$take <- function(id) log$taken[id] <- TRUE
  # Of all the pairs that one comparison sees in a call, the nearest is kept.
  log$compare <- function(operator, left, right, id) {
    is_plain <- is.numeric(left) && is.numeric(right) && !is.object(right)
    if (is_plain && (length(right) == 1 || length(left) == 1)) {
      distances <- abs(as.double(left) - as.double(right))
      k <- which.min(distances)
      before <- abs(log$left[id] - log$right[id])
      if (length(k) && (is.na(before) || distances[k] < before)) {
        log$left[id] <- left[[min(k, length(left))]]
        log$right[id] <- right[[min(k, length(right))]]
      }
    }
    operator(left, right)
  }
  log
}

parity_branching_body <- function(f, name, log) {
  about <- parity_about(name, names(formals(f)))
  log$abouts <- c(log$abouts, about)
  enter <- function(caller) parity_enter(about, parent.frame(), caller)
  entering <- as.call(list(enter, quote(parent.frame())))
  call("{", entering, parity_rewritten(body(f), about, log))
}

# From now on the case's result is a trace: how many branches were taken, their ids,
# then the ids of the comparisons that were made, their left sides, and their right ones.
parity_follow <- function(case) {
  log <- case$log <- parity_log()
  top <- parity_top_layer(case, function(f, name) parity_branching_body(f, name, log))
  about <- parity_about("the call", case$inputs)
  log$abouts <- c(log$abouts, about)
  copy <- list2env(as.list(case))
  copy$run <- parity_function(copy, parity_rewritten(case$code, about, log), top)
  outputs <- lapply(case$codes, parity_rewritten, about, log)
  top$.parity_data <- about$data <- parity_from_data(about, c(case$inputs, "result"))
  case$run <- function(...) {
    log$taken <- logical()
    log$left <- log$right <- numeric()
    try(silent = TRUE, {
      result <- parity_result(copy, copy$run, list(...))
      for (code in outputs) eval(code, list2env(list(result = result), parent = copy$frame))
    })
    taken <- which(log$taken)
    made <- which(!is.na(log$left))
    as.double(c(length(taken), taken, made, log$left[made], log$right[made]))
  }
  case$frame <- top
  case$paths <- list(character())
  case$codes <- list(NULL)
  case$numbers_only <- TRUE
  NULL
}

# The branches of the functions that have run so far, in the order of their ids.
parity_branches <- function(case) {
  arms <- case$log$arms
  column <- function(type, read) vapply(arms, read, type)
  reads_data <- function(arm) {
    seen <- ls(arm$seen, all.names = TRUE)
    any((if (length(seen)) seen else parity_reads(arm$test)) %in% arm$about$data)
  }
  compiled <- Filter(function(about) about$is_compiled, case$log$abouts)
  list(
    owner = column("", function(arm) arm$about$name),
    has_run = column(NA, function(arm) !is.null(arm$about$data)),
    condition = column(0, function(arm) arm$id),
    number = column(0, function(arm) arm$number),
    label = column("", function(arm) arm$label),
    code = column("", function(arm) parity_text(arm$test)),
    within = column(0, function(arm) arm$within),
    refuses = column(NA, function(arm) arm$refuses),
    reads_data = column(NA, reads_data),
    condition_of = case$log$condition_of,
    compiled = vapply(compiled, function(about) about$name, "")
  )
}
