#' Reports and run folders
#'
#' `shoal_report()` writes the report. `shoal_write()` writes the folder that the program `shoal` would write, and
#' `shoal_read()` opens one, whether R, Python or the program wrote it.
#'
#' The report needs more than a result holds. For any but the last few results of this session, the work is therefore
#' done again, and the report is refused unless that gives the very same tables. A result from a folder has the
#' folder's report, if any.
#'
#' @param x A [shoal_result].
#' @param path The file, which ends in `.html`, or in `.docx` for Word.
#' @param dir The folder. Nothing in it is replaced but an earlier result that has not been edited.
#' @param report,docx Whether the folder gets the HTML report with its plots, and the report for Word.
#' @return `shoal_read()` gives a [shoal_result]. The others give their path, invisibly.
#' @examples
#' x <- shoal_fit(catch = halibut, index = halibut)
#' shoal_report(x, tempfile(fileext = ".html"))
#'
#' dir <- shoal_write(x, tempfile())
#' shoal_read(dir)$estimates
#' @export
shoal_report <- function(x, path) {
  invisible(call_engine("report", c(list(x = archive_of(x)), plain_arguments(path = path))))
}

#' @rdname shoal_report
#' @export
shoal_write <- function(x, dir, report = TRUE, docx = FALSE) {
  options <- plain_arguments(dir = dir, report = report, docx = docx)
  invisible(call_engine("write", c(list(x = archive_of(x)), options)))
}

#' @rdname shoal_report
#' @export
shoal_read <- function(dir) {
  result <- new_result(call_engine("read", plain_arguments(dir = dir)))
  warn(result$problems, "shoal_convergence_warning")
  result
}

#' Configs as files
#'
#' `shoal_write_config()` writes a config as `config.toml` with its tables, which the program `shoal` runs.
#' `shoal_import()` writes an input file of ASPIC 5 or 7 in that form.
#'
#' @param config A config, or a result.
#' @param dir The folder. No file in it is replaced.
#' @param file The ASPIC file.
#' @return The path of the TOML file, invisibly.
#' @examples
#' path <- shoal_write_config(list(catch = halibut, index = halibut), tempfile())
#' writeLines(readLines(path))
#' shoal_fit(path)
#'
#' if (file.exists("stock.a7inp")) shoal_fit(shoal_import("stock.a7inp", "stock"))
#' @export
shoal_write_config <- function(config, dir) {
  invisible(call_engine("write_config", c(list(config = plain_config(config)), plain_arguments(dir = dir))))
}

#' @rdname shoal_write_config
#' @export
shoal_import <- function(file, dir) {
  imported <- call_engine("import", plain_arguments(file = file, dir = dir))
  warn(imported$warnings, "shoal_conversion_warning")
  invisible(imported$path)
}
