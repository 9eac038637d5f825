#' Distributions
#'
#' Wherever a config asks for a parameter, a number fixes it, and one of these gives its distribution. The values are
#' checked when the config is used.
#'
#' A lognormal takes `median` with `sdlog` or `cv`; or `range`. A lognormal, gamma or beta may instead take `mean` with
#' `cv` or `sd`. `beta_dist()` and `gamma_dist()` are so named because base R has `beta()` and `gamma()`.
#'
#' @param median,mean The centre, on the natural scale.
#' @param sdlog The standard deviation of the logarithm.
#' @param sd,cv The standard deviation and the coefficient of variation, on the natural scale.
#' @param range The two ends of the central 95%.
#' @param min,max The ends of a uniform, log-uniform or beta distribution. They truncate the others.
#' @param alpha,beta The shapes of a beta distribution.
#' @param shape,rate,scale Those of a gamma or inverse-gamma distribution. In `log_gamma()` they are those of the
#'   logarithm, as in SPiCT's `logngamma`.
#' @return A list with the keys of the config.
#' @examples
#' priors <- list(
#'   r = lognormal(range = c(0.1, 0.6)),
#'   K = log_uniform(100, 5000),
#'   initial_depletion = beta_dist(9, 2),
#'   process_variance = inverse_gamma(4, 0.01),
#'   index_sd = half_normal(0.3)
#' )
#' shoal_check(catch = halibut, index = halibut, priors = priors)
#' @name distributions
NULL

distribution <- function(dist, ...) {
  without_nulls(list(dist = dist, ...))
}

#' @rdname distributions
#' @export
lognormal <- function(median = NULL, sdlog = NULL, cv = NULL, mean = NULL, sd = NULL, range = NULL, min = NULL,
                      max = NULL) {
  distribution(
    "lognormal",
    median = median, sdlog = sdlog, cv = cv, mean = mean, sd = sd, range = range, min = min, max = max
  )
}

#' @rdname distributions
#' @export
normal <- function(mean, sd, min = NULL, max = NULL) {
  distribution("normal", mean = mean, sd = sd, min = min, max = max)
}

#' @rdname distributions
#' @export
half_normal <- function(sd, min = NULL, max = NULL) {
  distribution("half-normal", sd = sd, min = min, max = max)
}

#' @rdname distributions
#' @export
uniform <- function(min, max) {
  distribution("uniform", min = min, max = max)
}

#' @rdname distributions
#' @export
log_uniform <- function(min, max) {
  distribution("log-uniform", min = min, max = max)
}

#' @rdname distributions
#' @export
beta_dist <- function(alpha = NULL, beta = NULL, mean = NULL, cv = NULL, sd = NULL, min = NULL, max = NULL) {
  distribution("beta", alpha = alpha, beta = beta, mean = mean, cv = cv, sd = sd, min = min, max = max)
}

#' @rdname distributions
#' @export
gamma_dist <- function(shape = NULL, rate = NULL, mean = NULL, cv = NULL, sd = NULL, min = NULL, max = NULL) {
  distribution("gamma", shape = shape, rate = rate, mean = mean, cv = cv, sd = sd, min = min, max = max)
}

#' @rdname distributions
#' @export
inverse_gamma <- function(shape, scale, min = NULL, max = NULL) {
  distribution("inverse-gamma", shape = shape, scale = scale, min = min, max = max)
}

#' @rdname distributions
#' @export
log_gamma <- function(shape, rate) {
  distribution("log-gamma", shape = shape, rate = rate)
}
