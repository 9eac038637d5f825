read_index <- function(index) {
  shoal_check(catch = shoal::halibut[c("year", "catch")], index = index)$record$indices
}

test_that("each type of column is read as it is meant", {
  expected <- read_index(config$index)
  expect_equal(expected$cpue$sum, sum(halibut$cpue, na.rm = TRUE))

  forms <- list(
    transform(config$index, year = factor(year), cpue = factor(cpue)),
    transform(config$index, year = as.double(year), cpue = ifelse(is.na(cpue), NaN, cpue)),
    transform(config$index, year = as.Date(paste0(year, "-01-01"))),
    as.matrix(config$index)
  )
  for (form in forms) {
    expect_equal(read_index(form), expected, tolerance = 1e-5)
  }

  skip_if_not_installed("tibble")
  expect_equal(read_index(tibble::as_tibble(config$index)), expected)
})

test_that("text keeps its letters in any encoding and locale", {
  name <- "Gr\u00e1l\u00fa\u00f0a"
  unmarked <- rawToChar(charToRaw(name))
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))

  for (ctype in c(locale, "C")) {
    Sys.setlocale("LC_CTYPE", ctype)
    for (spelling in list(name, unmarked, iconv(name, "UTF-8", "latin1"))) {
      read <- names(read_index(stats::setNames(config$index, c("year", spelling))))
      expect_identical(charToRaw(read), charToRaw(name))
    }
    expect_fault(read_index(cbind(config$index, note = c("a", rep("\xe1", 52)))), "`index`, row 2, column `note`")
  }
})

test_that("a fault names the argument, the row and the column", {
  index <- config$index
  index$cpue[30] <- -1
  error <- expect_error(shoal_run(config, index = index), class = "shoal_error")
  expect_equal(error$faults$source, "data frame `index`")
  expect_equal(error$faults$place, "row 30, column `cpue`")
})

test_that("what a config cannot hold is refused by name", {
  expect_fault(shoal_run(config, priors = list(K = NA)), "`priors.K`")
  expect_fault(shoal_run(config, priors = list(K = uniform(1, Inf))), "`priors.K.max`")
  expect_fault(shoal_run(config, priors = list(K = mean)), "`priors.K`")
  expect_fault(shoal_run(config, priors = list(K = 1, K = 2)), "given twice")
  expect_fault(shoal_run(config, priors = list(K = 1, 2)), "entry 2 has no name")
  expect_fault(shoal_run(config, modle = list()), "model")
  expect_fault(shoal_run(halibut), "`config`")
  expect_fault(shoal_run(config, halibut), "without a name")
  expect_fault(shoal_run(config, threads = -1), "`threads`")
  expect_fault(shoal_run(config, time_limit = "soon"), "`time_limit`")
  expect_fault(shoal_run(config, catch = data.frame()), "catch")
  expect_fault(shoal_run(config, catch = data.frame(year = 1:2, catch = I(list(1, 2:3)))), "`catch`, column `catch`")
  expect_fault(shoal_run(config, model = Reduce(function(inner, level) list(inner), 1:100, 1)), "too deep")
  expect_fault(shoal_compare(advice, advice, weights = 1), "`weights`")
  expect_fault(shoal_report(advice, "report.pdf"), "`path`")
  expect_fault(shoal_write(halibut, tempfile()), "`x`")
  expect_fault(shoal_read(tempfile()), "run.json")
})

test_that("a config's folder keeps what it had", {
  path <- shoal_write_config(config, tempfile())
  before <- readLines(path)
  expect_fault(shoal_write_config(c(config, title = "Another"), dirname(path)), "already exists")
  expect_identical(readLines(path), before)
})
