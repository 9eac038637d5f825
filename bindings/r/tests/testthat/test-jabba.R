jbinput <- dget(system.file("extdata", "halibut-jabba.R", package = "shoal"))

changed <- function(...) {
  utils::modifyList(jbinput, list(...))
}

test_that("an object gives the posterior of the same model written by hand", {
  by_hand <- list(
    preset = "jabba",
    catch = list(data = config$catch, sdlog = 0),
    index = list(data = config$index, fixed_sd = 0.05),
    model = list(curve = "pella-tomlinson"),
    priors = list(r = lognormal(0.25, 0.4), K = lognormal(500, 0.8), initial_depletion = lognormal(1, 0.1))
  )
  posterior <- function(config) suppressWarnings(shoal_run(config, sampler = list(draws = 500)))$summary
  expect_equal(posterior(from_jabba(jbinput)), posterior(by_hand))
})

test_that("a fit gives the config of its input", {
  fit <- list(settings = c(jbinput$jagsdata, jbinput$settings), inputseries = jbinput$data[c("catch", "cpue")])
  expect_identical(from_jabba(fit), from_jabba(jbinput))
})

test_that("each switch becomes its key", {
  converted <- from_jabba(changed(
    jagsdata = list(
      Plim = 0.2, stI = 26, m.CV = 0.2, psi.pr = c(9, 2), b.pr = c(0.8, 0.3, 2050, 1), P_bound = c(0.02, 1.1),
      CV.C = rep(c(0.2, 0.1), c(20, 33)), SE2 = matrix((1:53 / 100)^2),
      A = matrix(c(NA, NA, 3:53)), A.SE2 = matrix(0.04, 53), A.lag = 2
    ),
    settings = list(model.type = "Pella_m", psi.dist = "beta", sigma.proc = 0.07, auxiliary.type = "ffmsy")
  ))

  expect_equal(converted$model$limit_depletion, 0.2)
  expect_equal(converted$index[[1]]$se_data$cpue, c(rep(NA, 25), 26:53 / 100))
  expect_equal(converted$index[[2]][c("sees", "lag", "fixed_sd")], list(sees = "U_Umsy", lag = 2, fixed_sd = 0.2))
  expect_equal(
    converted$priors[c("m", "initial_depletion", "process_sd", "early_process_sd", "status", "soft_bounds")],
    list(
      m = lognormal(1.188, 0.2), initial_depletion = beta_dist(9, 2), process_sd = 0.07, early_process_sd = 0.01,
      status = list(list(year = 2013, B_Bmsy = lognormal(0.8, 0.3))), soft_bounds = list(B_K = c(0.02, 1.1))
    )
  )
  expect_named(suppressWarnings(shoal_check(converted))$record$indices, c("cpue", "auxiliary1"))
})

test_that("what is not carried over is named", {
  named <- function(object, pattern) expect_warning(from_jabba(object), pattern, class = "shoal_conversion_warning")
  named(changed(settings = list(projection = TRUE)), "projection")
  named(changed(settings = list(add.catch.CV = TRUE)), "catch of zero")
  named(changed(jagsdata = list(stI = 10)), "proc.dev.all")
  named(changed(jagsdata = list(b.pr = c(0.5, 0.1, 1961, 0))), "b.prior")
  named(changed(jagsdata = list(q1.pr = c(0.5, 1))), "q1.prior")

  expect_fault(from_jabba(changed(settings = list(proc.dyn = TRUE))), "`proc.dyn`")
  expect_fault(from_jabba(halibut), "build_jabba")
  expect_fault(from_jabba("file.rds"), "build_jabba")
})
