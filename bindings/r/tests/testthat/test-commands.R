test_that("a fit gives back the stock that made exact data", {
  catch <- c(seq(20, 160, by = 10), rep(40, 10))
  biomass <- Reduce(function(b, taken) b + 0.4 * b * (1 - b / 1000) - taken, catch, 1000, accumulate = TRUE)
  stock <- data.frame(year = 1991:2015, catch, cpue = 0.01 * biomass[1:25])

  x <- shoal_fit(catch = stock, index = stock, priors = list(index_sd = 0.1))
  estimates <- stats::setNames(x$estimates$estimate, x$estimates$variable)
  expect_equal(estimates[c("r", "K", "MSY")], c(r = 0.4, K = 1000, MSY = 100), tolerance = 1e-4)
  expect_identical(summary(x), x$estimates)
})

test_that("R and the program write the same folder, and open each other's", {
  theirs <- program("run", shoal_write_config(advice, tempfile()))
  ours <- shoal_write(advice, tempfile())

  expect_identical(table_hashes(ours), table_hashes(theirs))
  expect_identical(shoal_read(theirs)$draws, advice$draws)
  expect_identical(shoal_read(program("compare", ours, theirs))$summary, shoal_compare(ours, theirs)$summary)
})

test_that("arguments are laid over a config or its file", {
  path <- shoal_write_config(config, tempfile())
  for (base in list(config, path)) {
    x <- shoal_check(base, priors = list(r = uniform(0.1, 1)), sampler = NULL, catch = halibut[-1, 1:2])
    expect_equal(x$config$priors$r, list(dist = "uniform", min = 0.1, max = 1))
    expect_equal(x$config$sampler$draws, 2500)
    expect_equal(x$record$first_year, 1962)
  }
})

test_that("the seed decides the draws, and the threads do not", {
  expect_identical(shoal_run(config, threads = 1)$draws, advice$draws)
  expect_false(identical(shoal_run(config, seed = 2)$draws, advice$draws))
})

test_that("a result's config gives the same result", {
  expect_identical(shoal_run(shoal_config(advice))$kobe_matrix, advice$kobe_matrix)
})

test_that("a saved result still gives its report, its folder, its likelihood and a pool", {
  saved <- from_another_session(advice)
  report <- function(x) unname(tools::md5sum(shoal_report(x, tempfile(fileext = ".html"))))
  folder <- function(x) table_hashes(shoal_write(x, tempfile(), report = FALSE))

  fresh <- shoal_run(shoal_config(advice))
  expect_identical(report(from_another_session(fresh)), report(fresh))
  expect_identical(folder(saved), folder(fresh))
  expect_identical(shoal_log_likelihood(saved), shoal_log_likelihood(advice))
  expect_identical(shoal_compare(a = saved, b = saved)$summary, shoal_compare(a = advice, b = advice)$summary)
})

test_that("a saved result gives no report of data that have changed", {
  path <- shoal_write_config(config, tempfile())
  saved <- from_another_session(shoal_fit(path, priors = NULL, sampler = NULL))
  write.csv(transform(config$catch, catch = 2 * catch), file.path(dirname(path), "catch.csv"), row.names = FALSE)
  expect_fault(shoal_report(saved, tempfile(fileext = ".html")), "gives other numbers")
})

test_that("a batch has a result for each stock, which a folder keeps", {
  stocks <- rbind(cbind(stock = "a", halibut), transform(cbind(stock = "b", halibut), catch = 10 * catch))
  x <- shoal_batch(catch = stocks, index = stocks, batch = list(by = "stock", command = "fit"))
  capacity <- vapply(x$jobs, function(job) job$estimates$estimate[job$estimates$variable == "K"], 0)
  expect_equal(capacity[[2]] / capacity[[1]], 10, tolerance = 1e-4)

  again <- shoal_read(shoal_write(from_another_session(x), tempfile(), report = FALSE))
  expect_equal(again$jobs[[2]]$estimates, x$jobs[[2]]$estimates)
})

test_that("a simulation holds its truth, and a study its replicates", {
  design <- list(truth = list(K = 600, r = 0.25))
  truth <- shoal_simulate(config, simulate = design)$truth
  expect_equal(truth$value[truth$variable == "MSY"], 0.25 * 600 / 4)

  x <- suppressWarnings(shoal_study(config, simulate = design, study = list(replicates = 3)))
  expect_length(unique(x$replicates$replicate), 3)
})

test_that("forked processes give the same results as their parent", {
  skip_on_os("windows")
  results <- parallel::mclapply(1:2, function(seed) shoal_run(config, seed = seed), mc.cores = 2)
  expect_identical(results[[1]]$draws, advice$draws)
  expect_setequal(shoal_compare(results)$comparison$run, c("run 1", "run 2"))
})

test_that("long work shows progress, and Ctrl-C ends it", {
  skip_on_os("windows")
  previous <- options(shoal.progress = TRUE)
  on.exit(options(previous))

  press_once <- function(message) {
    if (grepl("%", conditionMessage(message))) tools::pskill(Sys.getpid(), tools::SIGINT)
    invokeRestart("muffleMessage")
  }
  endless <- function() shoal_study(config, simulate = list(), study = list(replicates = 50000))
  ending <- tryCatch(withCallingHandlers(endless(), message = press_once), interrupt = identity)
  expect_s3_class(ending, "interrupt")
})

test_that("numbers that must not be used say so", {
  warnings <- list()
  x <- withCallingHandlers(shoal_run(config, sampler = list(draws = 20)), warning = function(warning) {
    warnings <<- c(warnings, list(warning))
    invokeRestart("muffleWarning")
  })
  expect_false(x$converged)
  expect_s3_class(warnings[[length(warnings)]], "shoal_convergence_warning")
  expect_output(print(x), "DO NOT USE")
  expect_match(plot(x)$labels$caption, "Not converged")
})

test_that("the time limit cuts short a run and each job", {
  expect_match(suppressWarnings(shoal_run(config, time_limit = 1e-9))$problems[[1]], "time limit")
  jobs <- suppressWarnings(shoal_batch(config, batch = list(grid = list(sampler.seed = 1:2)), time_limit = 1e-9))
  expect_equal(jobs$batch$status, rep("not converged", 2))
})
