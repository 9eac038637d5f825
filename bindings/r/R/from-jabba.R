#' A config from JABBA
#'
#' Turns what JABBA's `build_jabba()` or `fit_jabba()` returned into a config of the same model. JABBA need not be
#' installed. A warning names each thing that is not carried over, or that shoal treats differently.
#'
#' Each index's standard errors come with JABBA's `fixed.obsE` already in them. The settings of JABBA's sampler are left
#' behind, and a Fox curve has m = 1 where JABBA has 1.001.
#'
#' @param x The object, which may come from [readRDS()].
#' @return A config for [shoal_run()].
#' @seealso `vignette("from-jabba", "shoal")`
#' @examples
#' jbinput <- dget(system.file("extdata", "halibut-jabba.R", package = "shoal"))
#' shoal_run(from_jabba(jbinput))
#' @export
from_jabba <- function(x) {
  jabba <- jabba_parts(x)
  if (isTRUE(jabba$proc.dyn)) {
    refuse("`proc.dyn`", "shoal has no such process error", "build the object with proc.dyn = FALSE", "JABBA's object")
  }
  warn(jabba_differences(jabba), "shoal_conversion_warning")

  without_nulls(list(
    title = paste(unique(c(jabba$assessment, jabba$scenario)), collapse = ", "),
    units = gsub("^[(]|[)]$", "", jabba$catch.metric),
    preset = "jabba",
    catch = jabba_catch(jabba),
    index = c(jabba_indices(jabba), jabba_auxiliary(jabba)),
    model = without_nulls(list(
      curve = jabba_choice(jabba, "model.type", jabba_curves),
      limit_depletion = if (jabba$Plim > 0) jabba$Plim
    )),
    priors = jabba_priors(jabba)
  ))
}

jabba_curves <- c(Schaefer = "schaefer", Fox = "fox", Pella = "pella-tomlinson", Pella_m = "pella-tomlinson")
jabba_series <- c(effort = "effort", f = "F", z = "Z", ffmsy = "U_Umsy", bbmsy = "B_Bmsy", bk = "B_K")

# For the elements that older versions lack. The preset has the same bounds.
jabba_defaults <- list(
  assessment = "JABBA", catch.metric = "", CatchOnly = FALSE, Plim = 0, stI = 1, b.pr = c(1, 1, 0, 0), m.CV = 0.3,
  psi.dist = "lnorm", q1.dist = "range", sigma.proc = TRUE, sigma.est = TRUE, igamma = c(4, 0.01),
  add.catch.CV = TRUE, catch.cv = 0.1, catch.error = "random", A.lag = 1, auxiliary.sigma = TRUE, qA.cv = 0.1,
  P_bound = c(0.02, 1.3), K_bounds = c(0.01, 1e10), q_bounds = c(1e-30, 1000), qA_bounds = c(1e-30, 1000),
  sigmaproc_bound = 0.2, sigmaobs_bound = 1
)

# The process error of the years before the first index, under proc.dev.all = FALSE.
jabba_early_process_sd <- 0.01

# The settings and the tables of either kind of object. They are in an environment, where `$` matches no part of a name.
jabba_parts <- function(x) {
  parts <- if (is.list(x)) c(x[["jagsdata"]], x[["settings"]], list(tables = x[["data"]] %||% x[["inputseries"]]))
  parts <- utils::modifyList(jabba_defaults, as.list(parts))

  absent <- setdiff(c("tables", "model.type", "r.pr", "K.pr", "psi.pr", "I", "SE2"), names(parts))
  if (length(absent) > 0) {
    refuse("`x`", paste("this lacks JABBA's", quoted(absent)), "give what build_jabba() or fit_jabba() returned")
  }
  parts$years <- as.data.frame(parts$tables[["catch"]])[[1]]
  list2env(parts)
}

jabba_choice <- function(jabba, name, choices) {
  if (!isTRUE(jabba[[name]] %in% names(choices))) {
    refuse(quoted(name), "shoal does not know this choice", paste("it knows", quoted(names(choices))), "JABBA's object")
  }
  choices[[jabba[[name]]]]
}

is_jabba_default <- function(jabba, name) {
  all(jabba[[name]] == jabba_defaults[[name]])
}

jabba_catch <- function(jabba) {
  fleets <- as.data.frame(jabba$tables[["catch"]])[-1]
  data <- data.frame(year = jabba$years, catch = unname(rowSums(fleets, na.rm = TRUE)))
  if (!jabba$add.catch.CV) {
    return(list(data = data, sdlog = 0))
  }

  sdlog <- jabba$CV.C %||% jabba$catch.cv
  if (length(unique(sdlog)) == 1) {
    return(list(data = data, sdlog = sdlog[1], error = jabba$catch.error))
  }
  list(data = cbind(data, sdlog), columns = "catch", sdlog = "sdlog", error = jabba$catch.error)
}

# One table of the config. `variances` holds the whole fixed variance of each value.
jabba_table <- function(years, values, variances, names, has_estimated_sd) {
  as_frame <- function(matrix) stats::setNames(data.frame(years, unname(matrix)), c("year", names))
  errors <- sqrt(replace(variances, is.na(values), NA))
  is_one_error <- length(unique(errors[!is.na(errors)])) == 1

  without_nulls(list(
    data = as_frame(values),
    columns = names,
    se_data = if (!is_one_error) as_frame(errors),
    fixed_sd = if (is_one_error) max(errors, na.rm = TRUE) else 0,
    index_sd = if (!has_estimated_sd) 0
  ))
}

shared_groups <- function(groups) {
  if (anyDuplicated(groups) > 0) match(groups, unique(groups))
}

# Which indices have the first q, if that has a prior of its own.
has_own_q <- function(jabba) {
  is_special <- !is.null(jabba$q1.pr) && (jabba$q1.dist == "lnorm" || any(jabba$q1.pr != jabba$q_bounds))
  is_special & (jabba$sets.q %||% seq_len(NCOL(jabba$I))) == 1
}

jabba_indices <- function(jabba) {
  if (jabba$CatchOnly) {
    return(NULL)
  }
  values <- as.matrix(jabba$I)
  variances <- as.matrix(jabba$SE2)
  names <- colnames(jabba$tables[["cpue"]])[-1]
  is_first <- has_own_q(jabba)

  lapply(unname(split(seq_along(names), !is_first)), function(columns) {
    table <- jabba_table(
      jabba$years, values[, columns, drop = FALSE], variances[, columns, drop = FALSE], names[columns], jabba$sigma.est
    )
    table$q_groups <- shared_groups(jabba$sets.q[columns])
    table$sd_groups <- if (jabba$sigma.est) shared_groups(jabba$sets.var[columns])
    if (is_first[columns[1]]) {
      family <- if (jabba$q1.dist == "lnorm") lognormal else uniform
      table[["q"]] <- family(jabba$q1.pr[1], jabba$q1.pr[2])
    }
    table
  })
}

jabba_auxiliary <- function(jabba) {
  if (is.null(jabba$A) || isFALSE(jabba$Auxiliary)) {
    return(NULL)
  }
  values <- as.matrix(jabba$A)
  names <- colnames(jabba$tables[["auxiliary"]])[-1] %||% paste0("auxiliary", seq_len(ncol(values)))

  table <- jabba_table(jabba$years, values, as.matrix(jabba$A.SE2), names, jabba$auxiliary.sigma)
  table$sees <- jabba_choice(jabba, "auxiliary.type", jabba_series)
  table$lag <- jabba$A.lag
  table$sd_groups <- if (jabba$auxiliary.sigma) shared_groups(jabba$sets.varA)
  table$q <- if (table$sees == "effort") uniform(jabba$qA_bounds[1], jabba$qA_bounds[2]) else lognormal(1, jabba$qA.cv)
  list(table)
}

jabba_priors <- function(jabba) {
  depletion_family <- if (jabba$psi.dist == "beta") beta_dist else lognormal
  has_fixed_process <- !isTRUE(jabba$sigma.proc)

  without_nulls(list(
    r = lognormal(jabba$r.pr[1], jabba$r.pr[2]),
    K = lognormal(jabba$K.pr[1], jabba$K.pr[2]),
    m = switch(jabba$model.type, Pella = jabba$mu.m, Pella_m = lognormal(jabba$mu.m, jabba$m.CV)),
    initial_depletion = depletion_family(jabba$psi.pr[1], jabba$psi.pr[2]),
    process_variance = if (!has_fixed_process) inverse_gamma(jabba$igamma[1], jabba$igamma[2]),
    process_sd = if (has_fixed_process) max(jabba$sigma.fixed, jabba$sigma.proc),
    early_process_sd = if (jabba$stI > 1) jabba_early_process_sd,
    q = if (!jabba$CatchOnly) uniform(jabba$q_bounds[1], jabba$q_bounds[2]),
    status = jabba_status(jabba),
    soft_bounds = jabba_soft_bounds(jabba)
  ))
}

# `b.pr` holds the median, the log sd, the year (0 for no prior) and the ratio, counted from 0.
jabba_status <- function(jabba) {
  year <- jabba$b.pr[3]
  if (year == 0) {
    return(NULL)
  }
  status <- list(year = if (year %in% jabba$years) year else max(jabba$years))
  ratio <- c("B_K", "B_Bmsy", "U_Umsy")[jabba$b.pr[4] + 1]
  status[[ratio]] <- lognormal(jabba$b.pr[1], jabba$b.pr[2])
  list(status)
}

# Only those that differ from the preset's.
jabba_soft_bounds <- function(jabba) {
  bounds <- list(
    B_K = jabba$P_bound, K = jabba$K_bounds,
    process_sd = c(0, jabba$sigmaproc_bound), index_sd = c(0, jabba$sigmaobs_bound)
  )
  sources <- c("P_bound", "K_bounds", "sigmaproc_bound", "sigmaobs_bound")
  bounds <- bounds[!vapply(sources, is_jabba_default, TRUE, jabba = jabba)]
  if (length(bounds) > 0) bounds
}

# The warnings that apply. Each message is the name of its condition.
jabba_differences <- function(jabba) {
  is_first <- has_own_q(jabba)
  first_index_year <- which(rowSums(!is.na(as.matrix(jabba$I))) > 0)[1]

  differences <- c(
    "the projection is not carried over: give shoal_run() one, such as `projection = list(catches = c(10, 20))`" =
      isTRUE(jabba$projection),
    "the bounds of q and K, and `q1.prior`, are in the data's units here; JABBA 2.3.5 divides the catch by its mean" =
      any(is_first, !is_jabba_default(jabba, "q_bounds"), !is_jabba_default(jabba, "K_bounds")),
    "`sets.var` is not carried over in full: the indices of `q1.prior` share no error with the others" =
      jabba$sigma.est & any(jabba$sets.var[is_first] %in% jabba$sets.var[!is_first]),
    "`b.prior` is in the first year, where JABBA ignores it; here it counts" = jabba$b.pr[3] == jabba$years[1],
    "a catch of zero has no logarithm in JABBA's catch error; here it stays zero" =
      jabba$add.catch.CV & any(jabba_catch(jabba)$data$catch == 0),
    "the year of `proc.dev.all` is not carried over: the full process error starts with the first index" =
      jabba$stI > 1 & jabba$stI != first_index_year
  )
  names(which(differences))
}
