# The user's values, made plain enough for the native part: numbers, UTF-8 text, logicals, lists and data frames.

# No config is nearly as deep.
deepest_list <- 16

plain <- function(value, key, depth = 0) {
  if (is.null(value)) {
    NULL
  } else if (is.data.frame(value) || is.matrix(value) && !is.null(colnames(value))) {
    plain_frame(as.data.frame(value), paste("data frame", quoted(sub("[.]data$", "", key))))
  } else if (is_vector(value)) {
    plain_vector(value, function(row) quoted(key), "the arguments")
  } else if (is.list(value) && !inherits(value, "shoal_result")) {
    plain_list(value, key, depth)
  } else {
    problem <- sprintf("a config cannot hold this %s", class(value)[1])
    refuse(quoted(key), problem, "give numbers, text, a list or a data frame")
  }
}

plain_list <- function(values, key, depth) {
  if (depth > deepest_list) {
    refuse(quoted(key), "the lists are nested too deep", "lay them out as the TOML file is")
  }
  keys <- plain_vector(names(values) %||% character(), function(row) quoted(key), "the arguments")
  is_named <- !is.na(keys) & keys != ""
  if (any(is_named) && !all(is_named)) {
    refuse(quoted(key), sprintf("entry %d has no name", which(!is_named)[1]), "name every entry, or none")
  }

  parts <- if (any(is_named)) keys else seq_along(values)
  entries <- lapply(seq_along(values), function(position) {
    part <- parts[position]
    entry <- plain(values[[position]], if (key == "...") part else paste(key, part, sep = "."), depth + 1)
    if (part %in% c("file", "se_file")) expand_home(entry) else entry
  })
  if (any(is_named)) stats::setNames(entries, keys) else entries
}

plain_frame <- function(frame, source) {
  headers <- plain_vector(names(frame) %||% character(), function(row) sprintf("the name of column %d", row), source)
  columns <- lapply(seq_along(headers), function(position) {
    place <- paste("column", quoted(headers[position]))
    column <- frame[[position]]
    if (!is_vector(column) || length(column) != nrow(frame)) {
      refuse(place, "this does not hold one number, text or date a row", "unnest it, or leave it out", source)
    }
    plain_vector(column, function(row) sprintf("row %d, %s", row, place), source)
  })
  list2DF(stats::setNames(columns, headers))
}

is_vector <- function(value) {
  is_simple <- typeof(value) %in% c("logical", "integer", "double", "character") && NCOL(value) == 1
  is_simple || inherits(value, "POSIXlt")
}

# `place` says where a row is.
plain_vector <- function(values, place, source) {
  if (inherits(values, c("Date", "POSIXt"))) {
    format(values, "%Y-%m-%d")
  } else if (is.factor(values) || is.character(values)) {
    as_utf8(as.character(values), place, source)
  } else if (inherits(values, "integer64")) {
    as.double(values)
  } else {
    as.vector(unclass(values))
  }
}

as_utf8 <- function(text, place, source) {
  is_latin1 <- Encoding(text) == "latin1"
  text[is_latin1] <- enc2utf8(text[is_latin1])

  # Text that is not of the locale, as any accent is under the C locale, is taken to be UTF-8 already.
  native <- which(Encoding(text) == "unknown")
  converted <- iconv(text[native], to = "UTF-8")
  text[native[!is.na(converted)]] <- converted[!is.na(converted)]

  invalid <- which(!validUTF8(text))
  if (length(invalid) > 0) {
    remedy <- "say how its file is encoded, as in read.csv(file, fileEncoding = \"latin1\")"
    refuse(place(invalid[1]), "this text is not valid in its encoding", remedy, source)
  }
  Encoding(text) <- "UTF-8"
  text
}

expand_home <- function(path) {
  is_in_home <- is.character(path) && length(path) == 1 && isTRUE(startsWith(path, "~"))
  if (is_in_home) enc2utf8(path.expand(path)) else path
}

# A function's own arguments, each under its name.
plain_arguments <- function(...) {
  arguments <- list(...)
  arguments <- Map(plain, arguments, names(arguments))
  paths <- names(arguments) %in% c("dir", "path", "file")
  arguments[paths] <- lapply(arguments[paths], expand_home)
  arguments
}

without_nulls <- function(entries) {
  Filter(Negate(is.null), entries)
}
