# Synthetic: four persons with 2, 4, 6 and 8 years of follow-up.
four <- function(...) data.frame(id = 1:4, born = 1950, entry = 2000, exit = 2000 + c(2, 4, 6, 8), dead = 1, ...)

study_of <- function(persons, ...) {
  list(
    cohort = list(data = persons, id = "id", birth = "born", entry = "entry", exit = "exit", date_format = "years", ...),
    outcomes = list(death = list(column = "dead", values = 1)),
    scales = list(age = list(origin = "birth", breaks = c(0, Inf)))
  )
}

leftovers <- function() list.files(tempdir(), "^atrisk-")

# A program that passes for atrisk, and otherwise runs these lines of shell.
with_fake_program <- function(version, lines, code) {
  skip_on_os("windows")
  path <- tempfile("fake")
  writeLines(c("#!/bin/sh", sprintf("[ \"$1\" = --version ] && echo %s && exit", version), lines), path)
  Sys.chmod(path, "0700")
  with_program(path, code)
}

with_program <- function(path, code) {
  before <- Sys.getenv("ATRISK_PATH")
  on.exit(Sys.setenv(ATRISK_PATH = before))
  Sys.setenv(ATRISK_PATH = path)
  code
}
