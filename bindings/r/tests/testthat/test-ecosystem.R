test_that("posterior finds the engine's own summary", {
  skip_if_not_installed("posterior")
  expect_equal(posterior::nchains(posterior::as_draws_df(advice)), 4)

  theirs <- posterior::summarise_draws(advice, "median", "rhat")
  ours <- advice$summary[advice$summary$variable == "K", ]
  expect_equal(as.numeric(theirs[theirs$variable == "K", -1]), c(ours$q50, ours$rhat), tolerance = 1e-6)
})

test_that("the array of draws keeps each chain apart", {
  expect_identical(as.array(advice)[, 3, "K"], advice$draws$K[advice$draws$.chain == 3])
})

test_that("loo finds the engine's own WAIC", {
  skip_if_not_installed("loo")
  x <- suppressWarnings(shoal_run(config, diagnostics = list(peels = 1)))
  score <- function(name) x$scores$value[x$scores$score == name & x$scores$subject == "all"]

  expect_equal(suppressWarnings(loo::waic(x))$estimates["elpd_waic", "Estimate"], score("elpd_waic"), tolerance = 1e-6)
  expect_equal(suppressWarnings(loo::loo(x))$estimates["elpd_loo", "Estimate"], score("elpd_loo"), tolerance = 0.02)
})

test_that("bayesplot takes a result", {
  skip_if_not_installed("bayesplot")
  expect_equal(bayesplot::mcmc_intervals_data(advice, pars = "K")$m, stats::median(advice$draws$K))
  expect_equal(bayesplot::pp_check(advice, bayesplot::ppc_intervals_data)$y_obs, advice$fits$observed)
})

test_that("every plot can be drawn, and shows its table", {
  checked <- suppressWarnings(shoal_run(shoal_config(advice), diagnostics = list(peels = 1)))
  fit <- shoal_fit(catch = halibut, index = halibut)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())

  for (kind in setdiff(names(plot_kinds()), "comparison")) {
    expect_silent(print(plot(checked, kind)))
  }
  expect_silent(print(plot(fit, "kobe")))
  expect_silent(print(plot(shoal_compare(run = advice, fit = fit))))

  medians <- advice$trajectories$q50[advice$trajectories$variable == "B"]
  expect_equal(ggplot2::layer_data(plot(advice, variables = "B"), 2)$y, medians)
  expect_fault(plot(fit, "kobe_matrix"), "its plots are")
  expect_fault(plot(fit, variables = "biomass"), "`biomass`")
})
