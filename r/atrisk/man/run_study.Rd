\name{run_study}
\alias{run_study}
\alias{print.atrisk_run}
\alias{summary.atrisk_run}
\alias{open_report}
\title{Run a cohort study}
\description{Splits follow-up into a person-year table, runs the study's analyses, and returns both as data frames.}
\usage{
run_study(study, ..., out = NULL, threads = NULL, progress = interactive())

\method{print}{atrisk_run}(x, ...)
\method{summary}{atrisk_run}(object, ...)

open_report(run, file = tempfile("report-", fileext = ".html"), browse = interactive())
}
\arguments{
  \item{study}{The path of a study file, or a nested list with a study file's keys. In any section, \code{data} (a data frame
    or a rate table) stands for \code{file}. Paths in a list are relative to the working directory.}
  \item{...}{Sections whose keys override the study's, such as \code{cohort = list(data = persons)}. The methods ignore them.}
  \item{out}{A folder in which to keep the program's files. By default none are kept.}
  \item{threads}{The number of threads; by default one for each core.}
  \item{progress}{Whether to show stages and progress as messages.}
  \item{x, object, run}{What \code{run_study} returned.}
  \item{file}{Where to write the report.}
  \item{browse}{Whether to open it.}
}
\section{Data frames}{
  A factor's first level is the baseline of models, and it comes back as a factor in its order. Only \code{NA} and empty text are
  missing, and a missing stratum is the level \code{"(missing)"}. A date-time counts as its day in its own time zone.
  SPSS's user-missing values, as \pkg{haven} keeps them, are missing too. A labelled column gives its codes, or its labels if the
  section has \code{value_labels = TRUE}.

  A \code{difftime}, or a length of time from \pkg{lubridate} or \pkg{units}, is converted to the unit in which the study reads it.
  R still calls \code{(exit - entry) / 365.25} days, so days or weeks that could be in the study's longer unit already are taken as
  they stand, with a warning. Where the study states no unit, as for \code{person_years}, \code{numbers}, a stratum or a \code{lag},
  a length that is not in years is taken as bare numbers, with a warning.

  A study's numbers, long whole numbers and \code{integer64} keep all their digits. Other numbers in a data frame keep 15, or all if one
  of the study's has more, so that a value equal to a break stays equal to it. The rounding error of \code{seq(0, 1, 0.1)} is dropped.

  A rate table, such as \code{survival::survexp.us}, becomes a column for each dimension and \code{rate}, per year. Time beyond its
  edges takes the nearest rates, with a warning. Rates change with the calendar year; for its US tables, \pkg{survival}
  changes them at birthdays instead.

  Data frames pass through a folder in \code{tempdir()} that only you can read. It is removed when the call ends, after an error or
  an interrupt too.
}
\section{Conditions}{
  Errors have the class \code{atrisk_error}, and \code{atrisk_study_error}, \code{atrisk_data_error} or
  \code{atrisk_missing_program} where one applies. The element \code{rows} lists the data frames and rows that the message
  names; rows are counted by position, whatever their names. Warnings have the class \code{atrisk_warning}.
}
\value{
  A list of class \code{atrisk_run}:
  \item{strata}{The person-year table. Levels and bands are text, or factors where they went in as factors.}
  \item{results}{Every figure of every analysis; \code{NULL} without analyses.}
  \item{ledger}{What became of every record, year and event.}
  \item{warnings}{The warnings, as text.}
  \item{tables}{The analyses' own tables, such as coefficients, by name.}
  \item{rejects}{The bad records that \code{max_rejects} left out; \code{NULL} if there were none.}

  \code{summary} gives the estimates with their limits or, without analyses, the totals of each outcome.
  \code{open_report} returns the report's path.
}
\seealso{\code{\link{check_study}}, \code{\link{split_rows}}, \code{\link{explain}}, \code{vignette("atrisk")}}
\examples{
if (requireNamespace("survival", quietly = TRUE)) {
  # The data do not give the sex, so men's rates serve for all.
  patients <- transform(survival::jasa, sex = "male")
  run <- run_study(list(
    cohort = list(data = patients, birth = "birth.dt", entry = "accept.dt", exit = "fu.date", strata = "sex"),
    outcomes = list(death = list(column = "fustat", values = 1)),
    scales = list(age = list(origin = "birth", breaks = c(0, 40, 50, Inf)),
                  year = list(origin = "calendar", breaks = c(1965, 1975))),
    reference = list(data = survival::survexp.us, match = list(age = "age", year = "year", sex = "sex"),
                     rates = list(death = "rate")),
    analyses = list(smr = list(method = "smr", by = "age"))
  ))
  print(run)
  print(summary(run))
  open_report(run)
}
}
