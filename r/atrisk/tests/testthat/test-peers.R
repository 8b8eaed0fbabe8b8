library(survival)

test_that("the Stanford cohort has the person-years and deaths of pyears", {
  patients <- subset(jasa, futime > 0)
  breaks <- c(0, 30, 40, 50, 70)
  theirs <- pyears(Surv(futime, fustat) ~ tcut(as.numeric(accept.dt - birth.dt), breaks * 365.25) + surgery, patients)
  ours <- run_study(list(
    cohort = list(data = patients, birth = "birth.dt", entry = "accept.dt", exit = "fu.date", strata = "surgery"),
    time = list(anniversaries = "365.25"),
    outcomes = list(death = list(column = "fustat", values = 1)),
    scales = list(age = list(origin = "birth", breaks = breaks))
  ))
  expect_equal(ours$strata$person_years, theirs$pyears[theirs$pyears > 0], tolerance = 1e-10)
  expect_equal(ours$strata$events_death, theirs$event[theirs$pyears > 0])
  expect_equal(summary(ours)$events, sum(patients$fustat))
})

test_that("a Cox model is that of coxph, with a factor's first level as the baseline", {
  model <- coxph(Surv(time, status) ~ celltype + karno, veteran)
  ours <- run_study(list(
    cohort = list(data = veteran, exit = list(after = "time", unit = "days"), strata = "celltype", numbers = "karno"),
    outcomes = list(death = list(column = "status", values = 1)),
    scales = list(followup = list(origin = "entry", breaks = c(0, Inf))),
    analyses = list(cox = list(method = "cox", scale = "followup", formula = death ~ celltype + karno))
  ))
  fit <- ours$tables[["cox-coefficients"]]
  expect_equal(sub("=", "", fit$term), names(coef(model)))
  expect_equal(fit$coefficient, unname(coef(model)), tolerance = 1e-7)
  expect_equal(fit$se, unname(sqrt(diag(vcov(model)))), tolerance = 1e-7)
  expect_equal(levels(ours$strata$celltype), levels(veteran$celltype))
  expect_output(print(ours), "smallcell")
  expect_match(readLines(open_report(ours, browse = FALSE), 1), "<!doctype html>", ignore.case = TRUE)
})

expected_by <- function(table, patients) {
  suppressWarnings(run_study(list(
    cohort = list(data = patients, birth = "born", entry = "entry", exit = "exit", strata = "sex"),
    time = list(anniversaries = "365.25"),
    outcomes = list(death = list(column = "dead", values = 1)),
    scales = list(age = list(origin = "birth", breaks = c(0, Inf)), year = list(origin = "calendar", breaks = c(1900, 2100))),
    reference = list(data = table, match = list(age = "age", year = "year", sex = "sex"), rates = list(death = "rate"))
  )))$strata$expected_death |> sum()
}

expected_by_pyears <- function(table, patients) {
  pyears(as.numeric(exit - entry) ~ 1, patients, ratetable = table, rmap = list(age = as.numeric(entry - born), sex = sex, year = entry))$expected |> sum()
}

test_that("survexp.us gives the expected deaths of pyears", {
  patients <- with(subset(jasa, futime > 0), data.frame(born = birth.dt, entry = accept.dt, exit = fu.date, dead = fustat, sex = "male"))
  by_calendar <- survexp.us
  attr(by_calendar, "type")[3] <- 3
  expect_equal(expected_by(survexp.us, patients), expected_by_pyears(by_calendar, patients), tolerance = 1e-4)
  expect_equal(expected_by(survexp.us, patients), expected_by_pyears(survexp.us, patients), tolerance = 0.02)
})

test_that("slopop, with its uneven years, gives the expected deaths of pyears", {
  skip_if_not_installed("relsurv")
  patients <- with(relsurv::rdata, {
    entry <- as.Date(as.numeric(unclass(year)), "1960-01-01")
    data.frame(born = entry - round(age * 365.25), entry, exit = entry + time, dead = cens, sex = c("male", "female")[sex])
  })
  expect_equal(expected_by(relsurv::slopop, patients), expected_by_pyears(relsurv::slopop, patients), tolerance = 5e-4)
})
