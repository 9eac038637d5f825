raise <- function(kind, message, faults) {
  classes <- c(paste0("shoal_", kind, "_error"), "shoal_error")
  stop(errorCondition(message, faults = faults, class = classes))
}

# A fault in the input, laid out as the engine's are.
refuse <- function(place, problem, remedy, source = "the arguments") {
  message <- sprintf("%s, %s: %s\n  help: %s", source, place, problem, remedy)
  raise("input", message, data.frame(source, place, problem, remedy))
}

warn <- function(messages, class = NULL) {
  for (message in messages) {
    warning(warningCondition(message, class = c(class, "shoal_warning")))
  }
}

quoted <- function(names) {
  paste0("`", names, "`", collapse = ", ")
}

`%||%` <- function(value, default) {
  if (is.null(value)) default else value
}
