#' A config from SPiCT
#'
#' Turns an input list of SPiCT, or what its `check.inp()` or `fit.spict()` returned, into a config of the same model.
#' SPiCT need not be installed. A warning names each thing that is not carried over.
#'
#' So that [shoal_fit()] gives SPiCT's estimates, the config follows three of its habits. Each catch's interval runs to
#' the start of the next. A covariate is smoothed. A prior on F/Fmsy, which SPiCT counts twice, is narrowed to match.
#' Starting values are left behind, but for those of fixed parameters. A lone prior on `logq` or `logsdi` serves every
#' index.
#'
#' @param x The list, which may come from [readRDS()].
#' @return A config for [shoal_fit()], or for [shoal_run()] once it has a prior on r.
#' @examples
#' recent <- halibut[halibut$year >= 1986, ]
#' inp <- list(obsC = recent$catch, timeC = recent$year, obsI = recent$cpue, timeI = recent$year + 0.5)
#' inp$priors <- list(logr = c(log(0.25), 0.5, 1), logbkfrac = c(log(0.8), 0.2, 1))
#' inp$phases <- list(logn = -1)
#' shoal_fit(from_spict(inp))
#' @export
from_spict <- function(x) {
  inp <- spict_parts(x)
  refuse_other_models(inp)

  catch <- spict_catch(inp)
  config <- without_nulls(list(
    title = "SPiCT",
    units = if (isTRUE(nzchar(inp$catchunit))) inp$catchunit,
    catch = catch,
    effort = spict_effort(inp),
    index = spict_indices(inp)
  ))
  config$model <- spict_model(inp, config)
  config$priors <- spict_priors(inp, config)

  lost <- c(spict_losses(inp, config), if (!is.null(x[["man"]])) "`man`")
  warn(sprintf("SPiCT's %s is not carried over", lost), "shoal_conversion_warning")
  config
}

spict_defaults <- list(
  dteuler = 1 / 16, nspinup = 0, msytype = "s", timevaryinggrowth = FALSE, logmcovspar = 0.5,
  robflagc = 0, robflagi = 0, robflage = 0, onesdi = FALSE, priors = list(), phases = list(), ini = list()
)

# Where a parameter is fixed with no `ini` of its own.
spict_default_values <- list(
  logn = 2, logsdb = 0.2, logsdf = 0.2, logsdc = 0.2, logsde = 0.2, logsdi = 0.2, logitpp = 0.95, logp1robfac = 15
)

# The keys of `priors`, by SPiCT's names.
spict_keys <- c(
  logr = "r", logK = "K", logn = "m", logm = "msy", logbkfrac = "initial_depletion", logsdb = "process_sd",
  logsdf = "F_sd", logalpha = "index_sd_ratio", logbeta = "catch_sd_ratio", logsdm = "productivity_sd",
  logpsi = "productivity_reversion", logitpp = "robust_share", logp1robfac = "robust_factor"
)

refuse_spict <- function(name, problem, remedy) {
  refuse(quoted(name), problem, remedy, "SPiCT's list")
}

# An environment, where `$` matches no part of a name.
spict_parts <- function(x) {
  inp <- if (is.list(x)) x[["inp"]] %||% x
  if (!is.numeric(inp[["obsC"]])) {
    refuse("`x`", "this lacks SPiCT's `obsC`", "give an input list, or what check.inp() or fit.spict() returned")
  }
  list2env(c(inp[nzchar(names(inp))], spict_defaults[setdiff(names(spict_defaults), names(inp))]))
}

refuse_other_models <- function(inp) {
  allowed <- list(seasontype = 0:1, effortmodel = "RW", efforttype = 1, stabilise = 1, simple = 0, btype = "lamperti")
  for (name in names(allowed)) {
    if (!all(inp[[name]] %in% allowed[[name]])) {
      refuse_spict(name, paste("shoal has no counterpart of", inp[[name]]), "leave it at SPiCT's default")
    }
  }
}

# The observations that SPiCT keeps. `name` is that of their element.
spict_series <- function(name, values, times, factors, intervals = NULL) {
  series <- list(time = times %||% seq_along(values), value = values, factor = factors %||% 1, interval = intervals)
  series <- without_nulls(series)
  if (length(series$time) != length(values) || !all(lengths(series) %in% c(1, length(values)))) {
    refuse_spict(name, "its times, intervals or `stdevfac` differ from it in length", "give one for each value")
  }
  series <- as.data.frame(lapply(series, as.numeric))
  series[which(series$value > 0 & !is.na(series$time)), ]
}

spict_table <- function(series, name, is_robust) {
  has_factors <- any(series$factor != 1)
  data <- series[c("time", intersect("interval", names(series)), "value", if (has_factors) "factor")]
  names(data)[names(data) == "value"] <- name
  rownames(data) <- NULL

  without_nulls(list(
    data = data,
    time_column = "time",
    columns = name,
    interval_column = if ("interval" %in% names(data)) "interval",
    sd_factor_columns = if (has_factors) "factor",
    robust = if (is_robust) TRUE
  ))
}

with_intervals <- function(series) {
  series$interval <- series$interval %||% if (nrow(series) > 1) min(diff(series$time)) else 1
  series
}

spict_catch <- function(inp) {
  series <- with_intervals(spict_series("obsC", inp$obsC, inp$timeC, inp$stdevfacC, inp$dtc))
  series$interval <- c(diff(series$time), utils::tail(series$interval, 1))

  table <- spict_table(series, "catch", inp$robflagc == 1)
  table$sdlog <- spict_parameter(inp, "logsdc")
  table
}

spict_effort <- function(inp) {
  if (length(inp$obsE) == 0) {
    return(NULL)
  }
  series <- with_intervals(spict_series("obsE", inp$obsE, inp$timeE, inp$stdevfacE, inp$dtef))

  table <- spict_table(series, "effort", inp$robflage == 1)
  table$sdlog <- spict_parameter(inp, "logsde")
  table$q <- spict_parameter(inp, "logqf")
  table
}

as_list <- function(value) {
  if (is.list(value) || is.null(value)) value else list(value)
}

# The entry of a series or a group, where one entry serves all.
entry_of <- function(entries, position) {
  if (length(entries) == 1) entries[[1]] else if (position <= length(entries)) entries[[position]]
}

spict_indices <- function(inp) {
  observed <- as_list(inp$obsI)
  if (sum(lengths(observed)) == 0) {
    return(NULL)
  }
  positions <- seq_along(observed)
  q_groups <- inp$mapq %||% positions
  sd_groups <- if (inp$onesdi) rep(1, length(positions)) else inp$mapsdi %||% positions

  tables <- lapply(positions, function(position) {
    times <- entry_of(as_list(inp$timeI), position)
    series <- spict_series("obsI", observed[[position]], times, entry_of(as_list(inp$stdevfacI), position))
    table <- spict_table(series, paste0("index", position), isTRUE(entry_of(inp$robflagi, sd_groups[position]) == 1))
    table$q <- spict_parameter(inp, "logq", q_groups[position])
    table$index_sd <- spict_parameter(inp, "logsdi", sd_groups[position])
    table
  })
  has_sharing <- anyDuplicated(q_groups) > 0 || anyDuplicated(sd_groups) > 0
  if (has_sharing) list(joined(tables, q_groups, sd_groups)) else tables
}

# Only the columns of one table can share a parameter, and they all have the same priors.
joined <- function(tables, q_groups, sd_groups) {
  settings <- lapply(tables, function(table) table[intersect(c("q", "index_sd", "robust"), names(table))])
  if (length(unique(settings)) > 1) {
    problem <- "some indices share a q or an error, while their priors or `robflagi` differ"
    refuse_spict(c("mapq", "mapsdi"), problem, "convert without the sharing, and then join those tables by hand")
  }

  columns <- vapply(tables, `[[`, "", "columns")
  factor_columns <- paste0(columns, "_factor")
  frames <- Map(function(table, factor_column) {
    data <- table$data[1:2]
    data[[factor_column]] <- table$data[["factor"]] %||% 1
    data
  }, tables, factor_columns)

  table <- list(
    data = Reduce(function(left, right) merge(left, right, by = "time", all = TRUE), frames),
    time_column = "time", columns = columns, sd_factor_columns = factor_columns,
    q_groups = shared_groups(q_groups), sd_groups = shared_groups(sd_groups)
  )
  c(without_nulls(table), settings[[1]])
}

# SPiCT's prior is c(mean, sd, switch, year). One with no switch is on.
is_in_use <- function(prior) {
  length(prior) == 2 || isTRUE(prior[3] == 1)
}

# SPiCT does not estimate a parameter whose phase is -1.
is_fixed <- function(inp, name) {
  isTRUE(all(inp$phases[[name]] == -1)) && length(inp$phases[[name]]) > 0
}

# A number if the parameter is fixed, its prior if one is in use, and otherwise NULL.
spict_parameter <- function(inp, name, group = 1) {
  if (is_fixed(inp, name)) {
    return(fixed_value(inp, name, group))
  }
  prior <- entry_of(as_list(inp$priors[[name]]), group)
  if (is_in_use(prior)) lognormal(exp(prior[[1]]), prior[[2]])
}

fixed_value <- function(inp, name, group) {
  start <- entry_of(inp$ini[[name]], group)
  if (is.null(start)) {
    return(spict_default_values[[name]] %||% refuse_spict(name, "this is fixed at no value", "give it in `ini`"))
  }
  switch(name, logitpp = stats::plogis(start), logp1robfac = 1 + exp(start), exp(start))
}

spict_tables <- function(config) {
  c(list(config$catch), if (!is.null(config$effort)) list(config$effort), config$index)
}

# SPiCT's default period of management: the first whole year after the data.
usual_management <- function(config) {
  end_of <- function(table) max(table$data$time + table$data[["interval"]] %||% 0)
  ceiling(max(vapply(spict_tables(config), end_of, 0))) + 0:1
}

# The times of SPiCT's grid.
spict_nodes <- function(inp, config) {
  data <- lapply(spict_tables(config), `[[`, "data")
  first <- min(vapply(data, function(table) min(table$time), 0)) - inp$nspinup * inp$dteuler
  inp$time %||% seq(first, max(usual_management(config), inp$maninterval, inp$maneval), by = inp$dteuler)
}

spict_model <- function(inp, config) {
  nodes <- spict_nodes(inp, config)
  if (!length(inp$MSYregime) %in% c(0, length(nodes))) {
    refuse_spict("MSYregime", "this does not have one value for each time step", "give the list from check.inp()")
  }
  regimes <- nodes[-1][diff(as.integer(inp$MSYregime)) != 0]
  if (length(regimes) >= max(1, length(unique(inp$MSYregime)))) {
    refuse_spict("MSYregime", "a regime comes back, which shoal's cannot", "give each period a regime of its own")
  }

  without_nulls(list(
    type = "spict",
    curve = if (isTRUE(all.equal(spict_parameter(inp, "logn"), 2))) "schaefer",
    steps_per_year = 1 / inp$dteuler,
    spin_up = if (inp$nspinup > 0) inp$nspinup * inp$dteuler,
    reference_points = if (inp$msytype == "d") "deterministic",
    regimes = if (length(regimes) > 0) regimes,
    varying_productivity = if (inp$timevaryinggrowth) TRUE,
    covariate = spict_covariate(inp, nodes)
  ))
}

spict_covariate <- function(inp, nodes) {
  if (length(inp$logmcovariate) == 0) {
    return(NULL)
  }
  if (length(inp$logmcovariatetime) != length(inp$logmcovariate)) {
    refuse_spict("logmcovariatetime", "this differs from `logmcovariate` in length", "give a time for each value")
  }
  smooth <- function() stats::smooth.spline(inp$logmcovariatetime, inp$logmcovariate, spar = inp$logmcovspar)
  value <- inp$logmcovariatein %||% stats::predict(smooth(), nodes)$y
  list(data = data.frame(time = nodes, value), time_column = "time", column = "value")
}

spict_priors <- function(inp, config) {
  is_robust <- any(vapply(spict_tables(config), function(table) isTRUE(table$robust), TRUE))
  unused <- c(
    if (!inp$timevaryinggrowth) c("logsdm", "logpsi"),
    if (!is_robust) c("logitpp", "logp1robfac"),
    if (!is.null(config$model$regimes)) c("logr", "logm"),
    if (!is.null(config$model$curve)) "logn"
  )

  priors <- list()
  for (name in setdiff(names(spict_keys), unused)) {
    is_switched_off <- name %in% c("logn", "logalpha", "logbeta") && !is.null(inp$priors[[name]])
    priors[[spict_keys[[name]]]] <- spict_parameter(inp, name) %||% if (is_switched_off) "none"
  }
  if (has_gamma_shape(inp)) {
    priors[["m"]] <- log_gamma(inp$priors[["logngamma"]][1], inp$priors[["logngamma"]][2])
  }
  if (has_initial_mortality(inp, config)) {
    priors$initial_F <- spict_parameter(inp, "logF")
  }
  if (!is.null(config$model$covariate)) {
    priors$covariate_effect <- spict_covariate_effect(inp, has_regimes = !is.null(config$model$regimes))
  }

  # To count a normal density twice is to divide its standard deviation by the root of two.
  priors$status <- c(spict_status(inp, "logBBmsy", "B_Bmsy", 1), spict_status(inp, "logFFmsy", "U_Umsy", sqrt(2)))
  priors
}

# SPiCT has this one on its natural scale, and ignores its prior under regimes.
spict_covariate_effect <- function(inp, has_regimes) {
  prior <- inp$priors[["mu"]]
  if (is_fixed(inp, "mu")) {
    inp$ini[["mu"]] %||% 0
  } else if (is_in_use(prior) && !has_regimes) {
    normal(prior[[1]], prior[[2]])
  }
}

has_gamma_shape <- function(inp) {
  is_in_use(inp$priors[["logngamma"]]) && !is_fixed(inp, "logn")
}

# Whether there is a prior on F at the first node, which is the only one on F that shoal has.
has_initial_mortality <- function(inp, config) {
  prior <- inp$priors[["logF"]]
  is.numeric(prior) && is_in_use(prior) && isTRUE(abs(prior[4] - spict_nodes(inp, config)[1]) <= inp$dteuler / 2)
}

spict_status <- function(inp, name, ratio, narrowing) {
  entries <- lapply(Filter(is_in_use, as_list(inp$priors[[name]])), function(prior) {
    stats::setNames(list(prior[4], lognormal(exp(prior[1]), prior[2] / narrowing)), c("year", ratio))
  })
  if (length(entries) > 0) unname(entries)
}

spict_losses <- function(inp, config) {
  carried <- c(
    names(spict_keys), "logsdc", "logsde", "logsdi", "logq", "logqf", "logngamma", "logBBmsy", "logFFmsy", "mu",
    if (has_initial_mortality(inp, config)) "logF"
  )
  in_use <- names(Filter(function(prior) any(vapply(as_list(prior), is_in_use, TRUE)), inp$priors))
  has_both_shapes <- has_gamma_shape(inp) && is_in_use(inp$priors[["logn"]] %||% c(log(2), 2))

  is_seasonal <- any(config$catch$data$interval <= 1 / 4)
  fixable <- c(if (is_seasonal) "logphi", "logF", "logB")
  usual <- list(
    ffac = 1, fcon = 0, eulertype = "hard", start.in.first.data.point = TRUE, onealpha = FALSE, nsdf = 1,
    maninterval = usual_management(config)
  )
  if (is_seasonal) {
    usual <- c(usual, seasontype = 1, nseasons = 4)
  }
  is_unusual <- vapply(names(usual), function(name) any(inp[[name]] != usual[[name]]), TRUE)

  c(
    sprintf("prior on `%s`", c(setdiff(in_use, carried), if (has_both_shapes) "logn")),
    sprintf("fixed `%s`", Filter(function(name) is_fixed(inp, name), fixable)),
    sprintf("`%s`", names(usual)[is_unusual])
  )
}
