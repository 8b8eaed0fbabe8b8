# Lengths of time that carry a unit of their own.

days_in <- c(secs = 1 / 86400, mins = 1 / 1440, hours = 1 / 24, days = 1, weeks = 7, months = 365.25 / 12, years = 365.25)

# As the units package spells them.
unit_symbols <- c(s = "secs", second = "secs", min = "mins", minute = "mins", h = "hours", hour = "hours", d = "days", day = "days",
                  week = "weeks", month = "months", a = "years", yr = "years", year = "years")

# A value's numbers and their unit; NULL if it is no length of time.
as_length <- function(value) {
  numbers <- function() as.vector(unclass(value))
  if (inherits(value, "difftime")) {
    list(numbers = numbers(), unit = attr(value, "units"))
  } else if (isS4(value) && inherits(value, c("Duration", "Interval"))) {
    list(numbers = numbers(), unit = "secs")
  } else if (isS4(value) && inherits(value, "Period")) {
    parts <- c(year = "years", month = "months", day = "days", hour = "hours", minute = "mins")
    days <- Map(function(part, unit) attr(value, part) * days_in[[unit]], names(parts), parts)
    list(numbers = Reduce(`+`, days, numbers() / 86400) * 86400, unit = "secs")
  } else if (inherits(value, "units") && length(attr(value, "units")$denominator) == 0) {
    symbol <- paste(attr(value, "units")$numerator, collapse = " ")
    unit <- if (symbol %in% names(days_in)) symbol else unname(unit_symbols[symbol])
    if (!is.na(unit)) list(numbers = numbers(), unit = unit)
  }
}

converted <- function(span, unit) if (span$unit == unit) span$numbers else span$numbers / (days_in[[unit]] / days_in[[span$unit]])

# A column in the unit that the study reads it in.
in_unit <- function(column, unit, place) {
  span <- as_length(column)

  # (exit - entry) / 365.25 is in years, though R still calls it days. No life is long enough for it to pass 130.
  may_be_divided <- inherits(column, "difftime") && span$unit %in% c("days", "weeks") && days_in[[span$unit]] < days_in[[unit]]
  if (may_be_divided && all(span$numbers * days_in[[unit]] <= 130 * 365.25, na.rm = TRUE)) {
    raise_warnings(paste0(
      place, " is a difftime in ", span$unit, ", and the study reads it in ", unit, ". Its numbers were taken as ", unit, " as they stand. ",
      "If they are ", span$unit, ", divide them by ", format(days_in[[unit]] / days_in[[span$unit]]), "; then use as.numeric()."
    ))
    return(span$numbers)
  }
  converted(span, unit)
}

# The columns that a section reads as lengths of time, each named by its unit.
length_columns <- function(section) {
  in_form <- function(form) {
    if (!is.list(form)) {
      return(NULL)
    }
    own <- if (is.character(form[["after"]])) structure(form[["after"]], names = form[["unit"]])
    c(own, years = if (is.character(form[["age"]])) form[["age"]], unlist(lapply(unname(form), in_form)))
  }
  unlist(lapply(unname(section[!names(section) %in% c(keyed_by_user, "stack", "widths")]), in_form))
}
