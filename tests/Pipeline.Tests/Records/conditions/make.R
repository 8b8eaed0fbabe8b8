# Writes a synthetic cohort with missing values, and what coxph and glm make of formulas with conditions. Run it in this folder.
suppressMessages({ library(survival); library(splines) })
set.seed(24); n <- 300
p <- data.frame(id = 1:n, sex = sample(c("F", "M", NA), n, TRUE, c(10, 10, 1)), site = sample(c("New York", "Oslo", "Lima"), n, TRUE),
  smokes = sample(c("no", "yes"), n, TRUE), bmi = replace(round(rnorm(n, 26, 4), 1), sample.int(n, 15), NA), entry = sample(500:700, n, TRUE))
p$packs <- ifelse(p$smokes == "yes" & runif(n) < .95, sample.int(40, n, TRUE), NA)
tenths <- ceiling(10 * rexp(n, .1 * (1 + (p$smokes == "yes")))); closes <- sample(30:120, n, TRUE)
p$exit <- p$entry + pmin(tenths, closes); p$death <- as.integer(tenths <= closes & p$exit < 750)
write.csv(transform(p, born = 1900, entry = 1900 + entry / 10, exit = 1900 + exit / 10), "persons.csv", row.names = FALSE, quote = FALSE, na = "")

found <- NULL; exact <- coxph.control(eps = 1e-11, toler.chol = 1e-13, iter.max = 100)
keep <- function(analysis, b, se = NA) found <<- rbind(found, data.frame(analysis, estimate = b, se, row.names = NULL))
ratios <- function(analysis, fit, k = names(coef(fit)) != "(Intercept)") keep(analysis, exp(coef(fit))[k], (exp(coef(fit)) * sqrt(diag(vcov(fit))))[k])

# Every risk set written out, in tenths of a year, so that no rounding decides a comparison.
x <- merge(p, data.frame(t = with(p, sort(unique((exit - entry)[death == 1])))))
x <- transform(x[x$entry + x$t <= x$exit, ], y = death == 1 & entry + t == exit, age_value = (entry + t) / 10, followup_value = t / 10)
cox <- function(terms) suppressWarnings(coxph(as.formula(paste("Surv(t - 1, t, y) ~", terms)), x, control = exact))
ratios("steps", cox('I(age_value >= 60.3) + I(sex == "M") + I(site %in% c("New York", "Lima")) + I(smokes == "yes" & followup_value >= 0.8)'))
ratios("window", cox("I(age_value > 58 & age_value < 62) + pmax(age_value - 65, 0) + I(floor(age_value) %% 2) + I(abs(bmi - 25) %/% 3)"))
ratios("optional", cox('ifelse(smokes == "yes", packs * age_value / 60, 0) + I(bmi > 30 | site == "Oslo") + cluster(id)'))
ratios("none_so_old", cox('I(age_value >= 75) + I(smokes == "yes")'), 2)
ratios("none_within", cox('I(age_value > 52.65 & age_value < 52.75 & site == "Lima" & smokes == "no") + I(smokes == "yes")'), 2)
ratios("spline", cox('ns(pmin(age_value, 70), knots = 60, Boundary.knots = c(50, 70)) + I(smokes != "no")'), 3)
x$old <- x$age_value >= 55 & x$smokes == "yes"
excess <- exp(coef(cox('I(old & site != "Oslo") + I(old & site == "Oslo")'))) - 1
keep("excess", c(excess[1], excess[2] / excess[1]))
fit <- glm(death ~ ifelse(smokes == "yes", packs, 0) + I(round(bmi) >= 30), poisson, p, offset = log(exit - entry), control = list(epsilon = 1e-13))
ratios("segments", fit)
write.csv(found, "expected.csv", row.names = FALSE, quote = FALSE, na = "")
