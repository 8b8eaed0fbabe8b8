# Finding the program, running it, and turning its log into conditions.

oldest_version <- "1.2.0"

# The program whose version was last found good, since starting one from a large R process is slow.
checked <- new.env()

how_to_install <- paste(
  "To install it, run `dotnet publish src/Cli -c Release -o FOLDER` in a copy of AtRisk's source (see its docs/install.md).",
  "Then put FOLDER on the PATH, or name the program with Sys.setenv(ATRISK_PATH = \"FOLDER/atrisk\").",
  sep = "\n"
)

fail <- function(class, ..., fields = list()) {
  stop(do.call(errorCondition, c(list(paste0(...), class = c(class, "atrisk_error")), fields)))
}

atrisk_path <- function() {
  named <- path.expand(Sys.getenv("ATRISK_PATH"))
  path <- if (dir.exists(named)) file.path(named, "atrisk") else if (nzchar(named)) named else "atrisk"
  found <- if (nzchar(named) && file.access(path, 1) == 0) normalizePath(path) else unname(Sys.which(path))
  if (!nzchar(found)) {
    where <- if (nzchar(named)) paste0("at ", path, ", which ATRISK_PATH names") else "on the PATH"
    fail("atrisk_missing_program", "The atrisk program is not ", where, ".\n", how_to_install)
  }

  stamp <- paste(found, file.mtime(found), file.size(found))
  if (identical(checked$stamp, stamp)) {
    return(found)
  }

  answer <- processx::run(found, "--version", error_on_status = FALSE, stderr_to_stdout = TRUE)
  version <- regmatches(answer$stdout, regexpr("[0-9]+\\.[0-9]+\\.[0-9]+", answer$stdout))
  if (answer$status != 0 || length(version) == 0) {
    fail("atrisk_missing_program", found, " does not run as atrisk: ", trimws(answer$stdout), "\n", how_to_install)
  }
  if (numeric_version(version) < oldest_version) {
    fail("atrisk_missing_program", found, " is atrisk ", version, ", and this package needs ", oldest_version, " or later.\n", how_to_install)
  }
  checked$stamp <- stamp
  found
}

# A command line holds 32,000 characters on Windows, and the levels of one factor can take more.
setting_arguments <- function(job) {
  if (sum(nchar(job$settings) + 10) < 16000) {
    return(unlist(lapply(job$settings, function(setting) c("--set", setting))))
  }
  path <- file.path(job$folder, "settings.txt")
  writeLines(job$settings, path)
  c("--set-from", path)
}

# Returns what the program printed, with its warnings. Those are raised by the caller, once it has read the results.
call_program <- function(job, command, arguments = character(), progress = FALSE) {
  events <- list()
  unexpected <- character()
  hear <- function(line, process) {
    event <- tryCatch(jsonlite::parse_json(line), error = function(problem) NULL)
    if (!is.list(event)) {
      unexpected <<- c(unexpected, line)
      return()
    }
    events[[length(events) + 1]] <<- event
    if (progress && event$event %in% c("tabulate", "progress", "reuse", "analyze", "note")) {
      message(in_users_terms(job, event$message))
    }
  }

  # The program's own temporary files go in the private folder too, and are removed with it.
  answer <- processx::run(
    job$program, c(command, job$study, setting_arguments(job), job$options, "--log-format", "json", arguments),
    error_on_status = FALSE, stderr_line_callback = hear, encoding = "UTF-8", env = c("current", TMPDIR = job$folder)
  )
  said <- function(level) vapply(Filter(function(event) event$level == level, events), function(event) event$message, "")
  warnings <- in_users_terms(job, said("warning"))
  if (is.na(answer$status) || answer$status != 0) {
    text <- c(said("error"), unexpected)
    text <- if (length(text) > 0) paste(text, collapse = "\n") else paste("atrisk was stopped, with status", answer$status)
    raise_warnings(warnings)
    fail(
      switch(as.character(answer$status), "2" = "atrisk_study_error", "3" = "atrisk_data_error"),
      in_users_terms(job, text),
      fields = list(exit_code = answer$status, rows = rows_named(job, text))
    )
  }
  list(printed = answer$stdout, warnings = warnings)
}

raise_warnings <- function(warnings) {
  for (text in warnings) warning(warningCondition(text, class = "atrisk_warning"))
}
