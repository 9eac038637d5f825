#' Bayesian fish stock assessment
#'
#' Start with [shoal_run()], or with [from_jabba()] or [from_spict()] if you have last year's assessment.
#'
#' @section Options:
#' * `shoal.threads`: the number of threads. The default, 0, is one for each core. Results do not depend on it. Inside
#'   [parallel::mclapply()], 1 is fastest.
#' * `shoal.progress`: whether long work shows its progress. The default is to do so in an interactive session.
#'
#' @section Conditions:
#' Every error has the class `shoal_error`, and one of `shoal_input_error`, `shoal_infeasible_error`,
#' `shoal_stopped_error` and `shoal_system_error`. Its element `faults` is a data frame of each fault's `source`,
#' `place`, `problem` and `remedy`.
#'
#' Every warning has the class `shoal_warning`. One that says that the numbers must not be used is also a
#' `shoal_convergence_warning`, and one about a setting of JABBA or SPiCT is also a `shoal_conversion_warning`.
#'
#' @examples
#' tryCatch(shoal_run(catch = halibut, prior = list()), shoal_input_error = function(error) error$faults)
#' @useDynLib shoal, .registration = TRUE, .fixes = "C_"
#' @aliases shoal-package
#' @name shoal
NULL

#' Greenland halibut
#'
#' The catch from 1961 to 2013, and a trawl index from 1986.
#'
#' @format A data frame of `year`, `catch` in thousands of tonnes, and `cpue`.
#' @source Magnusson (2014), Table 1.
#' @examples
#' plot(catch ~ year, halibut, type = "h")
"halibut"

# ggplot2 supplies this within aes(). Importing it would load ggplot2 for those who plot nothing.
utils::globalVariables(".data")
