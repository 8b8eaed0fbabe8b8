print.atrisk_run <- function(x, ...) {
  writeLines(x$printed)
  if (length(x$warnings) > 0) {
    writeLines(c("", paste("Warning:", x$warnings)))
  }
  invisible(x)
}

summary.atrisk_run <- function(object, ...) {
  if (is.null(object$results)) {
    events <- vapply(object$ledger$events, function(outcome) as.double(outcome$tabulated), 0)
    years <- vapply(names(events), FUN.VALUE = 0, function(name) c(object$ledger$own_time[[name]]$at_risk, object$ledger$person_years$tabulated)[1])
    return(data.frame(outcome = as.character(names(events)), events = events, person_years = years, row.names = NULL))
  }
  object$results[c("analysis", "outcome", "group", "measure", "estimate", "lower", "upper", "p_value", "note")]
}

open_report <- function(run, file = tempfile("report-", fileext = ".html"), browse = interactive()) {
  if (is.null(run$report)) {
    fail(NULL, "This run has no report, since its study has no analyses.\nAdd one, such as analyses = list(rates = list(method = \"rates\")).")
  }
  writeBin(run$report, file)
  if (browse) {
    getOption("viewer", utils::browseURL)(file)
  }
  invisible(file)
}

print.atrisk_check <- function(x, ...) {
  writeLines(x$readings)
  invisible(x)
}

print.atrisk_path_of_person <- function(x, ...) {
  writeLines(as.character(attr(x, "facts")))
  if (nrow(x) > 0) NextMethod() else invisible(x)
}
