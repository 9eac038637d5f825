#' Plot a result
#'
#' Each plot shows one of the result's tables. Lines are medians or estimates. Bands are the central 95% of a run, or
#' the intervals of a fit.
#'
#' @param x A [shoal_result].
#' @param y The plot. The default is the first of these that the result has the tables for:
#'   `"comparison"`, `"trajectories"`, `"kobe"`, `"fits"`, `"residuals"`, `"production"`, `"posteriors"`,
#'   `"retrospective"`, `"projections"` and `"kobe_matrix"`.
#' @param variables The variables of a plot that has a panel for each.
#' @param ... Not used.
#' @return A ggplot, which you can change with `+`.
#' @examples
#' x <- shoal_run(
#'   catch = halibut, index = halibut, priors = list(r = lognormal(median = 0.25, sdlog = 0.5)),
#'   projection = list(catches = c(15, 25, 35))
#' )
#' plot(x, variables = c("B", "U"))
#' plot(x, "kobe") + ggplot2::ggtitle("Greenland halibut")
#' plot(x, "kobe_matrix")
#' @export
plot.shoal_result <- function(x, y = NULL, variables = NULL, ...) {
  possible <- names(Filter(function(kind) kind$table %in% table_names(x), plot_kinds()))
  if (length(possible) == 0) {
    refuse("`x`", "this result has nothing to plot", "see its tables, or its report")
  }
  y <- y %||% possible[1]
  if (!is.character(y) || length(y) != 1 || !y %in% possible) {
    refuse("`y`", "this result has no such plot", paste("its plots are", quoted(possible)))
  }

  kind <- plot_kinds()[[y]]
  plot <- kind$draw(with_bands(x[[kind$table]]), x = x, variables = variables)
  caution <- if (!x$converged) "Not converged: do not use these numbers."
  plot + ggplot2::theme_bw() + ggplot2::labs(caption = caution)
}

plot_kinds <- function() {
  list(
    comparison = list(table = "comparison", draw = plot_comparison),
    trajectories = list(table = "trajectories", draw = plot_trajectories),
    kobe = list(table = "trajectories", draw = plot_kobe),
    fits = list(table = "fits", draw = plot_fits),
    residuals = list(table = "fits", draw = plot_residuals),
    production = list(table = "yield_curve", draw = plot_production),
    posteriors = list(table = "draws", draw = plot_posteriors),
    retrospective = list(table = "refits", draw = plot_retrospective),
    projections = list(table = "projections", draw = plot_projections),
    kobe_matrix = list(table = "kobe_matrix", draw = plot_kobe_matrix)
  )
}

ink <- "#1f5f8b"
status_variables <- c("B_Bmsy", "U_Umsy")
main_variables <- c("r", "K", "m", "MSY", status_variables)
ratio_labels <- c(B_Bmsy = "B/Bmsy", U_Umsy = "U/Umsy", B_K = "B/K")

# More points than this only hide each other.
most_points <- 2000

# Gives a run's quantiles the names of a fit's estimate and interval.
with_bands <- function(table) {
  if ("q50" %in% names(table)) {
    table[c("estimate", "lower", "upper")] <- table[c("q50", "q2.5", "q97.5")]
  }
  table
}

in_order <- function(labels) {
  factor(labels, unique(labels))
}

# The rows of the variables that were asked for, or else of the usual ones.
rows_of <- function(table, variables, usual) {
  unknown <- setdiff(variables, table$variable)
  if (length(unknown) > 0) {
    refuse("`variables`", paste("there is no", quoted(unknown)), paste("choose from", quoted(unique(table$variable))))
  }
  variables <- unique(variables %||% usual)
  table <- table[table$variable %in% variables, ]
  table$variable <- droplevels(factor(table$variable, variables))
  table
}

variable_labeller <- function() {
  ggplot2::labeller(variable = function(names) ifelse(names %in% names(ratio_labels), ratio_labels[names], names))
}

panels <- function(scales = "free_y") {
  ggplot2::facet_wrap("variable", scales = scales, labeller = variable_labeller())
}

band <- function(lower = "lower", upper = "upper") {
  edges <- ggplot2::aes(ymin = .data[[lower]], ymax = .data[[upper]])
  ggplot2::geom_ribbon(edges, fill = ink, alpha = 0.2, na.rm = TRUE)
}

# A line at 1 in the panels of status.
line_of_msy <- function(table) {
  ratios <- unique(table[table$variable %in% status_variables, "variable", drop = FALSE])
  if (nrow(ratios) > 0) ggplot2::geom_hline(ggplot2::aes(yintercept = 1), ratios, linetype = "dashed")
}

over_years <- function(table) {
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    band() +
    ggplot2::geom_line(colour = ink, na.rm = TRUE) +
    line_of_msy(table) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(x = "Year", y = NULL)
}

plot_trajectories <- function(table, variables, ...) {
  over_years(rows_of(table, variables, c("B", "U", status_variables))) + panels()
}

plot_retrospective <- function(table, x, variables) {
  peels <- rows_of(table, variables, status_variables)
  peels$refit <- in_order(peels$refit)
  over_years(rows_of(with_bands(x$trajectories), variables, status_variables)) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$refit), peels, na.rm = TRUE) +
    panels() +
    ggplot2::labs(colour = "Refit")
}

plot_projections <- function(table, variables, ...) {
  table <- rows_of(table, variables, status_variables)
  table$scenario <- in_order(table$scenario)
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate, colour = .data$scenario)) +
    ggplot2::geom_line(na.rm = TRUE) +
    line_of_msy(table) +
    panels() +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::labs(x = "Year", y = NULL, colour = "Scenario")
}

plot_kobe <- function(table, x, ...) {
  of <- function(variable) {
    stats::setNames(table[table$variable == variable, c("year", "estimate")], c("year", variable))
  }
  path <- merge(of("B_Bmsy"), of("U_Umsy"))
  ends <- path[c(1, nrow(path)), ]
  quadrants <- data.frame(
    left = c(-Inf, 1, -Inf, 1), right = c(1, Inf, 1, Inf), bottom = c(1, 1, -Inf, -Inf), top = c(Inf, Inf, 1, 1),
    colour = c("#f0a9a0", "#f8cf9a", "#f8efa8", "#b5dfb0")
  )
  draws <- x[["draws"]]
  cloud <- if (!is.null(draws)) {
    ggplot2::geom_point(data = draws[evenly_spaced(nrow(draws), most_points), ], alpha = 0.15, size = 0.6)
  }

  ggplot2::ggplot(path, ggplot2::aes(.data$B_Bmsy, .data$U_Umsy)) +
    ggplot2::annotate(
      "rect",
      xmin = quadrants$left, xmax = quadrants$right, ymin = quadrants$bottom, ymax = quadrants$top,
      fill = quadrants$colour
    ) +
    cloud +
    ggplot2::geom_path(colour = ink) +
    ggplot2::geom_point(data = ends, shape = 21, fill = "white", size = 3) +
    ggplot2::geom_label(ggplot2::aes(label = .data$year), ends, vjust = -0.5, size = 3) +
    ggplot2::expand_limits(x = c(0, 2), y = c(0, 2)) +
    ggplot2::labs(x = ratio_labels[["B_Bmsy"]], y = ratio_labels[["U_Umsy"]])
}

plot_fits <- function(table, ...) {
  ggplot2::ggplot(table, ggplot2::aes(.data$time)) +
    band("predictive_lower", "predictive_upper") +
    band() +
    ggplot2::geom_line(ggplot2::aes(y = .data$fitted), colour = ink) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed)) +
    ggplot2::facet_wrap("index", scales = "free_y") +
    ggplot2::labs(x = "Year", y = "Index")
}

plot_residuals <- function(table, ...) {
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$residual)) +
    ggplot2::geom_hline(yintercept = 0) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$time, yend = 0), colour = ink, na.rm = TRUE) +
    ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::facet_wrap("index") +
    ggplot2::labs(x = "Year", y = "Residual")
}

plot_production <- function(table, ...) {
  ggplot2::ggplot(table, ggplot2::aes(.data$biomass, .data$yield)) +
    ggplot2::geom_line(colour = ink, na.rm = TRUE) +
    ggplot2::labs(x = "Biomass", y = "Yield at equilibrium")
}

plot_posteriors <- function(table, variables, ...) {
  varying <- Filter(function(draws) length(unique(draws)) > 1, table[!startsWith(names(table), ".")])
  long <- data.frame(variable = rep(names(varying), each = nrow(table)), value = unlist(varying, use.names = FALSE))
  ggplot2::ggplot(rows_of(long, variables, main_variables), ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(bins = 50, fill = ink, na.rm = TRUE) +
    panels("free") +
    ggplot2::labs(x = NULL, y = "Draws")
}

plot_kobe_matrix <- function(table, ...) {
  table$scenario <- factor(table$scenario, rev(unique(table$scenario)))
  ggplot2::ggplot(table, ggplot2::aes(factor(.data$year), .data$scenario, fill = 100 * .data$p_green)) +
    ggplot2::geom_tile(colour = "white") +
    ggplot2::geom_text(ggplot2::aes(label = sprintf("%.0f", 100 * .data$p_green)), size = 3) +
    ggplot2::scale_fill_gradient(low = "white", high = "#5fb65a", limits = c(0, 100)) +
    ggplot2::labs(x = "Year", y = NULL, fill = "Green (%)")
}

plot_comparison <- function(table, variables, ...) {
  table <- rows_of(table, variables, main_variables)
  table$run <- factor(table$run, rev(unique(table$run)))
  ggplot2::ggplot(table, ggplot2::aes(.data$estimate, .data$run)) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), colour = ink, na.rm = TRUE) +
    ggplot2::geom_point() +
    panels("free_x") +
    ggplot2::labs(x = NULL, y = NULL)
}
