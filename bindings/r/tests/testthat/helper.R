config <- list(
  catch = halibut[c("year", "catch")],
  index = halibut[c("year", "cpue")],
  priors = list(r = lognormal(median = 0.25, sdlog = 0.5)),
  sampler = list(draws = 500)
)
advice <- shoal_run(config, projection = list(catches = c(15, 25)))

# The folder of a command of the program, which SHOAL_TEST_PROGRAM names.
program <- function(...) {
  path <- Sys.getenv("SHOAL_TEST_PROGRAM")
  testthat::skip_if(path == "", "SHOAL_TEST_PROGRAM is not set")
  out <- tempfile()
  testthat::expect_equal(system2(path, shQuote(c(..., "--quiet", "--out", out))), 0)
  out
}

# A result as another session would have it, where the engine no longer holds its outcome.
from_another_session <- function(x) {
  x$archive$id <- "forgotten"
  unserialize(serialize(x, NULL))
}

table_hashes <- function(dir) {
  files <- list.files(dir, "[.](csv|bin)$", recursive = TRUE)
  stats::setNames(tools::md5sum(file.path(dir, files)), files)
}

expect_fault <- function(object, message) {
  error <- testthat::expect_error(object, class = "shoal_input_error")
  testthat::expect_match(conditionMessage(error), message, fixed = TRUE)
}
