# The one way to the engine. The work is done on other threads, while this one shows progress and heeds Ctrl-C.

# Work that ends sooner shows no progress.
quiet_seconds <- 0.5

call_engine <- function(action, arguments) {
  arguments[["threads"]] <- arguments[["threads"]] %||% plain(getOption("shoal.threads"), "shoal.threads")
  show <- progress_line()
  call <- .Call(C_start_call, action, arguments)
  on.exit({
    .Call(C_stop_call, call)
    show("")
  })

  repeat {
    answer <- .Call(C_wait_for_call, call)
    switch(names(answer),
      value = return(answer$value),
      error = raise(answer$error$kind, answer$error$message, answer$error$faults),
      progress = show(answer$progress),
      setback = show(answer$setback, stays = TRUE)
    )
  }
}

# Gives a function that writes over the last line that it wrote, unless that line was to stay.
progress_line <- function() {
  is_wanted <- isTRUE(getOption("shoal.progress", interactive()))
  start <- proc.time()[["elapsed"]]
  shown <- ""

  function(line, stays = FALSE) {
    if (is_wanted && line != shown && proc.time()[["elapsed"]] - start > quiet_seconds) {
      message("\r", strrep(" ", nchar(shown)), "\r", line, appendLF = stays)
      shown <<- if (stays) "" else line
    }
  }
}
