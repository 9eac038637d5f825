# The engine's sources lie outside this package. src/workspace holds links to them, which R CMD build follows. Where git
# makes no links, as on Windows, each is a small file that holds the path, and this puts a copy in its place.

for (link in list.files(file.path("src", "workspace"), recursive = TRUE, full.names = TRUE)) {
  is_stand_in <- file.size(link) < 100 && identical(readChar(link, 3), "../")
  if (is_stand_in) {
    original <- normalizePath(file.path(dirname(link), readLines(link, warn = FALSE)), mustWork = TRUE)
    unlink(link)
    stopifnot(file.copy(original, dirname(link), recursive = TRUE, copy.date = TRUE))
  }
}
