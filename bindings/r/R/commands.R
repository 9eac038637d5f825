#' Assess a stock
#'
#' `shoal_run()` samples the posterior, and then does the `diagnostics` and the `projection` if the config has them.
#' `shoal_fit()` finds point estimates. `shoal_check()` only reads the input, and says what it understood.
#'
#' A config is a nested list with the keys of shoal's TOML file, which `docs/config.md` of the source lists. Wherever a
#' table names a `file`, `data` may hold a data frame; a bare data frame stands for `list(data = )`. Several tables of
#' one kind are an unnamed list of them.
#'
#' @param config A config, or the path of a TOML file.
#' @param ... Keys of the config, such as `catch`, `index`, `model` and `priors`. They are laid over `config`: lists are
#'   merged key by key, a distribution replaces the old one whole, and `NULL` removes a key.
#' @param seed The seed, in place of `sampler$seed`, which is 1 by default. [set.seed()] has no effect.
#' @param threads The number of threads: see the options of [shoal-package].
#' @param time_limit Seconds after which sampling stops. The draws so far are then marked as not converged.
#' @param prior_only Whether to draw from the priors alone.
#' @param save_states Whether to keep every draw's path of biomass, as the table `states`.
#' @return A [shoal_result].
#' @examples
#' x <- shoal_run(
#'   catch = halibut[c("year", "catch")],
#'   index = halibut[c("year", "cpue")],
#'   priors = list(r = lognormal(median = 0.25, sdlog = 0.5))
#' )
#' x
#' mean(x$draws$B_Bmsy < 1)
#'
#' # The same stock, with one thing changed.
#' shoal_run(shoal_config(x), model = list(curve = "fox"))
#'
#' shoal_fit(catch = halibut, index = halibut)$estimates
#' shoal_check(shoal_config(x))
#' @export
shoal_run <- function(config = NULL, ..., seed = NULL, threads = NULL, time_limit = NULL, prior_only = FALSE,
                      save_states = FALSE) {
  options <- plain_arguments(
    seed = seed, threads = threads, time_limit = time_limit, prior_only = prior_only, save_states = save_states
  )
  with_config("run", config, list(...), options)
}

#' @rdname shoal_run
#' @export
shoal_fit <- function(config = NULL, ..., seed = NULL, threads = NULL) {
  with_config("fit", config, list(...), plain_arguments(seed = seed, threads = threads))
}

#' @rdname shoal_run
#' @export
shoal_check <- function(config = NULL, ...) {
  with_config("check", config, list(...), list())
}

#' A prior from life history
#'
#' Builds a joint prior on the growth rate r and the shape m. Its draws serve as `priors$r_m` of an assessment.
#'
#' @inheritParams shoal_run
#' @param ... Keys of the config, above all `life_history`.
#' @return A [shoal_result] with the tables `draws` and `summary`.
#' @examples
#' prior <- shoal_prior(
#'   life_history = list(
#'     ages = c(0, 30), l_inf = 120, k = 0.1,
#'     maturity = list(form = "logistic", at_50 = 6, at_95 = 9),
#'     natural_mortality = lognormal(median = 0.15, sdlog = 0.2),
#'     steepness = uniform(0.6, 0.9)
#'   ),
#'   prior = list(draws = 1000)
#' )
#' prior
#' shoal_run(
#'   catch = halibut, index = halibut, model = list(curve = "pella-tomlinson"),
#'   priors = list(r_m = prior$draws[c("r", "m")])
#' )
#' @export
shoal_prior <- function(config = NULL, ..., seed = NULL, threads = NULL) {
  with_config("prior", config, list(...), plain_arguments(seed = seed, threads = threads))
}

#' Many stocks, scenarios or simulations
#'
#' `shoal_batch()` assesses many stocks or a grid of scenarios. `shoal_simulate()` makes one data set from an operating
#' model, and `shoal_study()` simulates and refits many times.
#'
#' @inheritParams shoal_run
#' @param ... Keys of the config, such as `batch`, `simulate` and `study`.
#' @param dir A folder that keeps each job as it finishes, and then the results. A second call skips the jobs that are
#'   done. By default nothing is written.
#' @param time_limit Seconds for each job. One that is cut short is marked so, and is done again by a call that allows
#'   more time.
#' @return A [shoal_result]. That of a batch has the result of each job in `jobs`.
#' @examples
#' config <- list(catch = halibut, index = halibut, priors = list(r = lognormal(median = 0.25, sdlog = 0.5)))
#' curves <- shoal_batch(config, batch = list(grid = list(model.curve = c("schaefer", "fox"))))
#' curves$batch
#'
#' truth <- list(K = 600, r = 0.25)
#' head(shoal_simulate(config, simulate = list(truth = truth))$truth)
#' shoal_study(config, simulate = list(truth = truth), study = list(replicates = 4))
#' @export
shoal_batch <- function(config = NULL, ..., seed = NULL, threads = NULL, dir = NULL, time_limit = NULL) {
  options <- plain_arguments(seed = seed, threads = threads, dir = dir, time_limit = time_limit)
  with_config("batch", config, list(...), options)
}

#' @rdname shoal_batch
#' @export
shoal_simulate <- function(config = NULL, ..., seed = NULL) {
  with_config("simulate", config, list(...), plain_arguments(seed = seed))
}

#' @rdname shoal_batch
#' @export
shoal_study <- function(config = NULL, ..., seed = NULL, threads = NULL, dir = NULL, time_limit = NULL) {
  options <- plain_arguments(seed = seed, threads = threads, dir = dir, time_limit = time_limit)
  with_config("study", config, list(...), options)
}

#' Compare and pool assessments
#'
#' Sets runs and fits side by side, and pools the runs as an ensemble.
#'
#' @inheritParams shoal_run
#' @param ... Results or the paths of run folders, or one list of them. Their names label them.
#' @param weights The weight of each in the pool. They are equal by default.
#' @param seed The seed of the pool's projection. The default is that of the first run.
#' @return A [shoal_result] with the table `comparison`, and the tables of the pool.
#' @examples
#' config <- list(catch = halibut, index = halibut, priors = list(r = lognormal(median = 0.25, sdlog = 0.5)))
#' shoal_compare(schaefer = shoal_run(config), fox = shoal_run(config, model = list(curve = "fox")))
#' @export
shoal_compare <- function(..., weights = NULL, seed = NULL, threads = NULL) {
  runs <- list(...)
  if (length(runs) == 1 && is.list(runs[[1]]) && !is.object(runs[[1]])) {
    runs <- runs[[1]]
  }

  labels <- names(runs) %||% character(length(runs))
  labels[labels == ""] <- paste("run", which(labels == ""))
  labels <- plain(labels, "...")
  members <- Map(
    function(run, label) if (is.character(run)) expand_home(plain(run, label)) else archive_of(run, label),
    runs, labels
  )

  options <- plain_arguments(weights = weights, seed = seed, threads = threads)
  carry_out("compare", c(list(runs = stats::setNames(members, labels)), options))
}

with_config <- function(command, config, keys, options) {
  if (length(keys) > 0 && is.null(names(keys))) {
    refuse("`...`", "only the first argument may go without a name", "name the others, as in `index = cpue`")
  }
  carry_out(command, c(list(config = plain_config(config), keys = plain(keys, "...")), options))
}

plain_config <- function(config) {
  if (inherits(config, "shoal_result")) {
    config <- shoal_config(config)
  }
  expand_home(plain(config, if (is.list(config) && !is.data.frame(config)) "..." else "config"))
}

carry_out <- function(command, arguments) {
  result <- new_result(call_engine(command, arguments))
  result$archive$request <- list(action = command, arguments = arguments)
  warn(result$warnings)
  warn(result$problems, "shoal_convergence_warning")
  result
}
