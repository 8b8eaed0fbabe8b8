years_by <- function(code) {
  strata <- run_study(study_of(four(code = code), strata = "code"))$strata
  as.character(strata$code[order(strata$person_years)])
}

test_that("levels come back as they went in", {
  expect_identical(years_by(c("01", "NA", "1", NA)), c("01", "NA", "1", "(missing)"))
  expect_identical(years_by(c("=1+1", "say \"a\", b", "-x", "two\nlines")), c("=1+1", "say \"a\", b", "-x", "two\nlines"))
  latin <- iconv("\u00c5rhus", "UTF-8", "latin1")
  expect_identical(years_by(c(latin, "\u6771\u4eac", "b", "c")), c("\u00c5rhus", "\u6771\u4eac", "b", "c"))
  expect_identical(years_by(factor(c(latin, "\u6771\u4eac", "b", NA))), c("\u00c5rhus", "\u6771\u4eac", "b", "(missing)"))
})

test_that("text in a wrong encoding is refused with its row", {
  wrong <- c("a", "\xc5rhus", "b", "c")
  Encoding(wrong) <- "UTF-8"
  expect_error(years_by(wrong), "row 2, column \"code\"", class = "atrisk_data_error")
})

test_that("a factor's order holds in results, also when the study is a file", {
  path <- tempfile(fileext = ".toml")
  writeLines(c(
    "cohort = { file = 'absent.csv', entry = 'entry', exit = 'exit', date_format = 'years', strata = ['dose'] }",
    "outcomes.death = { column = 'dead', values = [1] }",
    "analyses.model = { method = 'poisson', formula = 'death ~ dose' }"
  ), path)
  persons <- four(dose = factor(c("low", "low", "high", "high"), c("low", "unused", "high")))
  run <- run_study(path, cohort = list(data = persons))
  expect_equal(levels(run$strata$dose), c("low", "high"))
  expect_equal(subset(run$results, group == "dose=high" & measure == "rate_ratio")$estimate, 6 / 14)
  expect_type(run$results$expected, "double")
})

test_that("a factor may have any name, in any locale", {
  before <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", before))
  for (name in c("age.group", "a = b", "k\u00f8n")) {
    persons <- four()
    persons[[name]] <- factor(c("\u00e5", "\u00e5", "b", "b"), c("\u00e5", "b"))
    for (locale in c(before, "C")) {
      Sys.setlocale("LC_CTYPE", locale)
      run <- run_study(study_of(persons, strata = name), analyses = list(rates = list(method = "rates", by = name)))
      expect_identical(levels(run$strata[[1]]), c("\u00e5", "b"))
      expect_equal(subset(run$results, measure == "rate")$person_years[1:2], c(6, 14))
    }
    Sys.setlocale("LC_CTYPE", before)
  }
})

test_that("long ids stay apart, and keep their type", {
  persons <- four()
  persons$id <- 4e15 + 0:3
  expect_identical(sort(split_rows(study_of(persons))$id), persons$id)
  skip_if_not_installed("bit64")
  persons$id <- bit64::as.integer64("9007199254740993") + 0:3
  rows <- split_rows(study_of(persons))
  expect_identical(rows$id[order(rows$person_years)], persons$id)
  expect_equal(explain(study_of(persons), persons$id[3])$person_years, 6)
})

test_that("a date-time is its day in its own time zone", {
  persons <- data.frame(id = 1, born = as.Date("1950-01-01"), entry = as.POSIXct("2000-01-01 00:30", "Pacific/Auckland"), exit = as.Date("2000-01-11"), dead = 1)
  path <- explain(study_of(persons), 1, cohort = list(date_format = NULL))
  expect_equal(path$person_years, 10 / 365.25)
  expect_equal(path$from, as.POSIXct("2000-01-01", "UTC"))
})

test_that("without ids, a record is its row", {
  study <- study_of(four(remark = c("a\nb", "", "", "")))
  study$cohort$id <- NULL
  expect_identical(split_rows(study)$id, 1:4)
  expect_equal(explain(study, 2)$person_years, 4)
})

test_that("a history is a data frame too, and paths are the working directory's", {
  before <- setwd(tempdir())
  on.exit(setwd(before))
  utils::write.csv(four(), "four.csv", row.names = FALSE)
  jobs <- data.frame(id = 4, from = 2000, to = 2004, level = 0.5)
  dose <- list(data = jobs, id = "id", start = "from", end = "to", level = "level", date_format = "years", breaks = c(0, 1, Inf))
  run <- run_study(study_of(four()), cohort = list(file = "four.csv"), exposures = list(dose = dose))
  expect_equal(run$strata$person_years, c(14, 6))
})
