#' The result of a command
#'
#' A result is a plain list, so [saveRDS()] keeps it and other processes can return it. Each table of the command's
#' folder is a data frame under the name of its file, such as `summary`, `draws`, `trajectories`, `estimates` and
#' `kobe_matrix`. `docs/outputs.md` of the source describes them. Beside them are:
#'
#' * `converged`: whether the numbers may be used; and `problems`, why not.
#' * `warnings`: what you should know even if they may.
#' * `record`: the contents of `run.json`, with the seed, the inputs' hashes and the timings.
#' * `jobs`: for a batch, the result of each job.
#' * `archive`: the run folder as bytes. [shoal_write()], [shoal_compare()] and [shoal_log_likelihood()] work from this,
#'   so changing a table does not change what they give.
#'
#' @param x,object A result.
#' @param ... Not used.
#' @return `summary()` gives the main table as a data frame, and `shoal_config()` the config with its defaults and its
#'   data frames, which gives the same result again. That of a batch or a study has only the keys that were given.
#'   A fit's defaults, such as no process error, are not those of a run.
#' @seealso [plot.shoal_result()], [shoal_report()]
#' @examples
#' x <- shoal_fit(catch = halibut, index = halibut)
#' print(x)
#' summary(x)
#' str(shoal_config(x)$model)
#' @name shoal_result
NULL

new_result <- function(answer) {
  result <- c(answer$tables, answer[!names(answer) %in% c("tables", "jobs")])
  if (length(answer$jobs) > 0) {
    result$jobs <- lapply(answer$jobs, new_result)
    result$archive$jobs <- lapply(result$jobs, `[[`, "archive")
  }
  structure(result, class = "shoal_result")
}

check_result <- function(x, name = "x") {
  if (!inherits(x, "shoal_result")) {
    refuse(quoted(name), "this is not a result of shoal", "give what shoal_run() returned, say")
  }
  x
}

archive_of <- function(x, name = "x") {
  check_result(x, name)[["archive"]]
}

table_names <- function(x) {
  names(Filter(is.data.frame, unclass(x)))
}

table_of <- function(x, name) {
  remedy <- paste("its tables are", quoted(table_names(x)))
  x[[name]] %||% refuse("`x`", paste("this result has no table", quoted(name)), remedy)
}

#' @rdname shoal_result
#' @export
print.shoal_result <- function(x, ...) {
  cat(x$text)
  if (!x$converged) {
    cat("DO NOT USE THESE NUMBERS:", paste0("  ", x$problems), sep = "\n")
  }
  if (length(x$warnings) > 0) {
    cat("Warnings:", paste0("  ", x$warnings), sep = "\n")
  }
  if (length(table_names(x)) > 0) {
    cat(strwrap(paste("Tables:", toString(table_names(x))), exdent = 2), sep = "\n")
  }
  invisible(x)
}

#' @rdname shoal_result
#' @export
summary.shoal_result <- function(object, ...) {
  main <- intersect(c("comparison", "batch", "study", "estimates", "truth"), table_names(object))
  warn(object$problems, "shoal_convergence_warning")
  table_of(object, c(main, "summary")[1])
}

#' @rdname shoal_result
#' @export
shoal_config <- function(x) {
  check_result(x)[["config"]]
}
