# How the harness's worker calls R. Everything crosses as text, in hexadecimal
# floats, so no digit is lost and NA stays distinct from NaN.

# A user's profile may have chosen another generator, and the draws must be known.
RNGkind("Mersenne-Twister")

parity_version <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    return("")
  }
  utils::packageDescription(package)$Version
}

# A function of the sample x that runs `code` with `package` attached.
parity_compile <- function(code, package) {
  if (nzchar(package)) {
    suppressPackageStartupMessages(library(package, character.only = TRUE))
  }
  eval(parse(text = paste("function(x) {", code, "\n}")), globalenv())
}

# The value, and a message.
# Warnings are taken here, since rpy2 would show them during some later call.
parity_call <- function(f, field, x) {
  said <- ""
  keep <- function(w) {
    text <- conditionMessage(w)
    if (!startsWith(text, "small values of Monte-Carlo")) said <<- text
    invokeRestart("muffleWarning")
  }
  tryCatch(
    {
      value <- withCallingHandlers(f(x), warning = keep)
      for (name in strsplit(field, "$", fixed = TRUE)[[1]]) {
        if (!name %in% names(value)) {
          stop(
            "the result has no field '", name, "'; it has: ",
            paste(names(value), collapse = ", ")
          )
        }
        value <- value[[name]]
      }
      if (length(value) != 1 || !(is.numeric(value) || is.na(value))) {
        stop("the result is not one number")
      }
      c(sprintf("%a", as.double(value)), said)
    },
    error = function(e) c("NA", paste("error:", conditionMessage(e)))
  )
}

parity_data <- function(code) {
  sprintf("%a", as.double(eval(parse(text = code))))
}
