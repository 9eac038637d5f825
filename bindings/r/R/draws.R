#' Draws for posterior, bayesplot and loo
#'
#' These packages take a result as it is. `shoal_log_likelihood()` and `shoal_replicates()` give what lies behind
#' `loo()` and `pp_check()`: in each draw, the log likelihood of each observation, and a new value of it.
#'
#' The log likelihood is that given the draw's own path of biomass, so `loo()` may find high Pareto k where the process
#' error is large beside that of the index.
#'
#' @param x,object The result of [shoal_run()].
#' @param fun One of bayesplot's `ppc_` functions.
#' @param ndraws The number of replicates that it is given.
#' @param ... Passed on to the other package.
#' @return `as.array()`, `shoal_log_likelihood()` and `shoal_replicates()` give an array of iterations, chains and
#'   variables or observations. The observations are the rows of `x$fits`. The others give their package's own object.
#' @examples
#' x <- shoal_run(catch = halibut, index = halibut, priors = list(r = lognormal(median = 0.25, sdlog = 0.5)))
#' dim(shoal_log_likelihood(x))
#' dim(shoal_replicates(x))
#'
#' if (requireNamespace("posterior", quietly = TRUE)) posterior::as_draws_df(x)
#' if (requireNamespace("bayesplot", quietly = TRUE)) bayesplot::mcmc_hist(x, pars = c("r", "K"))
#' if (requireNamespace("loo", quietly = TRUE)) loo::loo(x)
#' @export
shoal_log_likelihood <- function(x) {
  by_chain(call_engine("log_likelihood", list(x = archive_of(x))))
}

#' @rdname shoal_log_likelihood
#' @export
shoal_replicates <- function(x) {
  by_chain(call_engine("replicates", list(x = archive_of(x))))
}

by_chain <- function(draws) {
  values <- draws[order(draws$.chain, draws$.iteration), !names(draws) %in% c(".chain", ".iteration", ".draw")]
  chains <- length(unique(draws$.chain))
  array(
    unlist(values, use.names = FALSE),
    dim = c(nrow(values) / chains, chains, ncol(values)),
    dimnames = list(iteration = NULL, chain = NULL, variable = names(values))
  )
}

#' @rdname shoal_log_likelihood
#' @export
as.array.shoal_result <- function(x, ...) {
  by_chain(table_of(x, "draws"))
}

# lintr knows no generics of packages that are only suggested.
# nolint start: object_name_linter.

#' @rdname shoal_log_likelihood
#' @exportS3Method posterior::as_draws
as_draws.shoal_result <- function(x, ...) {
  posterior::as_draws_df(table_of(x, "draws"), ...)
}

#' @rdname shoal_log_likelihood
#' @exportS3Method loo::loo
loo.shoal_result <- function(x, ...) {
  log_likelihood <- shoal_log_likelihood(x)
  loo::loo(log_likelihood, r_eff = loo::relative_eff(exp(log_likelihood)), ...)
}

#' @rdname shoal_log_likelihood
#' @exportS3Method loo::waic
waic.shoal_result <- function(x, ...) {
  loo::waic(shoal_log_likelihood(x), ...)
}

#' @rdname shoal_log_likelihood
#' @exportS3Method bayesplot::pp_check
pp_check.shoal_result <- function(object, fun = bayesplot::ppc_dens_overlay, ndraws = 50, ...) {
  replicates <- shoal_replicates(object)
  replicates <- matrix(replicates, ncol = dim(replicates)[3])
  fun(object$fits$observed, replicates[evenly_spaced(nrow(replicates), ndraws), , drop = FALSE], ...)
}

# nolint end

# At most `most` of the numbers from 1 to `count`.
evenly_spaced <- function(count, most) {
  round(seq(1, count, length.out = min(count, most)))
}
