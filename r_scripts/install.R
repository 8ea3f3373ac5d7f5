# Installs the R packages that the harness calls, from the configured CRAN mirror.
# Usage: Rscript r_scripts/install.R

wanted <- c("EWGoF", "goftest", "nortest", "survival", "boot", "MASS")
absent <- function() wanted[!vapply(wanted, requireNamespace, NA, quietly = TRUE)]

if (length(absent()) > 0) {
  target <- .libPaths()[1]
  if (file.access(target, 2) != 0) {
    target <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
    dir.create(target, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(target, .libPaths()))
  }
  if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) {
    # No mirror is configured: take the first on R's own list.
    chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  install.packages(absent(), lib = target)
}
if (length(absent()) > 0) {
  message("Could not install: ", paste(absent(), collapse = ", "))
  quit(status = 1)
}
