test_that("a bad record names its data frame and row, and leaves no file", {
  persons <- four(remark = c("one\ntwo\nthree", "", "", ""))
  persons$exit[3] <- 1999
  problem <- expect_error(run_study(list(cohort = list(data = persons, entry = "entry", exit = "exit", date_format = "years"))), class = "atrisk_data_error")
  expect_match(conditionMessage(problem), "`persons`, row 3, column \"exit\"", fixed = TRUE)
  expect_equal(problem$rows$row, 3)
  expect_error(check_study(study_of(persons)), "`cohort$data`, row 3", fixed = TRUE)
  expect_length(leftovers(), 0)
})

test_that("both rows of a repeated id are named", {
  persons <- four()
  persons$id[4] <- 2
  expect_error(run_study(study_of(persons)), "row 2.*row 4|row 4.*row 2")
})

test_that("records left out are a warning and a data frame", {
  persons <- four()
  persons$exit[2] <- NA
  expect_warning(run <- run_study(study_of(persons, max_rejects = 1)), class = "atrisk_warning")
  expect_equal(run$rejects$row, 2)
  expect_equal(run$ledger$records$rejected, 1)
  expect_length(run$warnings, 1)
})

test_that("a fault in the study names its key", {
  problem <- expect_error(run_study(study_of(four(), stratta = "id")), "Did you mean \"strata\"", class = "atrisk_study_error")
  expect_false(grepl("toml", conditionMessage(problem)))
  expect_error(run_study(study_of(four(), max_rejects = NA)), "cohort.max_rejects is NA")
  expect_error(run_study(study_of(1:3)), "cohort.data is integer")
})

test_that("stages show as messages", {
  expect_message(run_study(study_of(four()), progress = TRUE))
  expect_silent(run_study(study_of(four()), progress = FALSE))
  expect_output(print(check_study(study_of(four()))), "4 of 4 records used")
})

test_that("a missing or old program says how to install it", {
  with_program(tempfile(), expect_error(run_study(study_of(four())), "dotnet publish", class = "atrisk_missing_program"))
  with_fake_program("1.0.0", character(), expect_error(run_study(study_of(four())), "needs 1.2.0 or later"))
})

test_that("the folder is private, and goes after an interrupt", {
  mode <- tempfile()
  lines <- c(sprintf("ls -ld \"$TMPDIR\" > '%s'", mode), sprintf("kill -INT %d", Sys.getpid()), "exec sleep 30")
  stopped <- with_fake_program("1.2.0", lines, tryCatch(run_study(study_of(four())), interrupt = function(signal) "interrupted"))
  expect_identical(stopped, "interrupted")
  expect_match(readLines(mode), "^drwx------")
  expect_length(leftovers(), 0)
})
