inp <- list(obsC = halibut$catch, timeC = halibut$year, obsI = halibut$cpue, timeI = halibut$year + 0.5)

with_settings <- function(...) {
  from_spict(utils::modifyList(inp, list(...)))
}

test_that("a list gives the estimates of the same model written by hand", {
  recent <- halibut[halibut$year >= 1986, ]
  converted <- with_settings(
    obsC = recent$catch, timeC = recent$year, phases = list(logn = -1),
    priors = list(logr = c(log(0.25), 0.5, 1), logbkfrac = c(log(0.8), 0.2, 1))
  )
  by_hand <- list(
    catch = recent[c("year", "catch")], index = list(data = recent[c("year", "cpue")], timing = 0.5, names = "index1"),
    model = list(type = "spict", curve = "schaefer"),
    priors = list(r = lognormal(0.25, 0.5), initial_depletion = lognormal(0.8, 0.2))
  )
  estimates <- function(config) suppressWarnings(shoal_fit(config))$estimates
  expect_equal(estimates(converted), estimates(by_hand), tolerance = 1e-5)
})

test_that("a catch that SPiCT drops lengthens the interval before it", {
  catch <- from_spict(list(obsC = c(5, 0, NA, 7, 8), timeC = 2001:2005, obsI = 1:5))$catch$data
  expect_equal(catch, data.frame(time = c(2001, 2004, 2005), interval = c(3, 1, 1), catch = c(5, 7, 8)))
})

test_that("priors and phases become priors and numbers", {
  converted <- with_settings(
    priors = list(
      logr = c(log(0.3), 0.5, 1), logK = c(1, 1, 0), logalpha = c(0, 0, 0), logq = list(c(0, 0.2)),
      logFFmsy = c(log(2), 0.2, 1, 2000)
    ),
    phases = list(logn = -1, logsdc = -1), ini = list(logsdc = log(0.05))
  )

  expect_equal(converted$model$curve, "schaefer")
  expect_equal(converted$catch$sdlog, 0.05)
  expect_equal(converted$index[[1]]$q, lognormal(1, 0.2))
  expect_equal(converted$priors, list(
    r = lognormal(0.3, 0.5), index_sd_ratio = "none",
    status = list(list(year = 2000, U_Umsy = lognormal(2, 0.2 / sqrt(2))))
  ))
})

test_that("indices that share a q become one table", {
  index <- with_settings(obsI = list(1:2, 3:4), timeI = list(c(1990, 1991), c(1991, 1992)), mapq = c(1, 1))$index
  expect_equal(index[[1]]$data[c("index1", "index2")], data.frame(index1 = c(1, 2, NA), index2 = c(NA, 3, 4)))
  expect_equal(index[[1]]$q_groups, c(1, 1))
})

test_that("regimes start at their first node, and a straight covariate stays straight", {
  nodes <- seq(1962, 2015, by = 1 / 16)
  expect_equal(with_settings(MSYregime = factor(nodes >= 1990))$model$regimes, 1990)

  converted <- with_settings(logmcovariate = 0:55, logmcovariatetime = 1960:2015, priors = list(mu = c(0.1, 2, 1)))
  expect_equal(converted$model$covariate$data, data.frame(time = nodes, value = nodes - 1960), tolerance = 1e-6)
  expect_equal(converted$priors$covariate_effect, normal(0.1, 2))
})

test_that("what is not carried over is named", {
  expect_warning(with_settings(priors = list(logB = c(5, 1, 1, 2000))), "`logB`", class = "shoal_conversion_warning")
  expect_warning(with_settings(maninterval = c(2015, 2016)), "`maninterval`", class = "shoal_conversion_warning")
  expect_fault(with_settings(seasontype = 2), "`seasontype`")
  expect_fault(with_settings(stabilise = 0), "`stabilise`")
  expect_fault(with_settings(timeC = 1:3), "`obsC`")
  expect_fault(from_spict(1), "`obsC`")
})
