# Makes cells.csv, a synthetic table, and figures.csv, what R finds in it. Run it from this folder: Rscript figures.R
# Made with R 4.2.2 and sandwich 3.0.
suppressMessages({library(splines); library(sandwich)})
set.seed(20)
cells <- expand.grid(dose = 1:5, sex = c("F", "M"), age = 1:4, period = 1:3)
n <- nrow(cells)
cells$dose_mean <- round(c(0, 0.5, 1.5, 3, 7)[cells$dose] * runif(n, 0.8, 1.2), 3)
cells$age_mean <- round(35 + 10 * cells$age + runif(n, -2, 2), 2)
cells$person_years <- round(runif(n, 300, 3000), 1)
rate <- with(cells, 0.001 * exp(0.05 * (age_mean - 45) + 0.3 * (sex == "M") + 0.1 * period))
cells$common <- with(cells, rpois(n, person_years * rate * (1 + 0.4 * dose_mean) * rgamma(n, 20, 20)))
cells$rare <- with(cells, rpois(n, person_years * rate / 12))
cells$none_at_top <- cells$rare * (cells$dose < 5)
cells$none_at_base <- cells$rare * (cells$dose > 1)
write.csv(cells, "cells.csv", row.names = FALSE, quote = FALSE)
for (name in c("dose", "age", "period")) cells[[name]] <- factor(cells[[name]])

lines <- "model,figure,values"
keep <- function(model, figure, values) lines <<- c(lines, paste(model, figure, paste(sprintf("%.12g", values), collapse = " "), sep = ","))
tight <- glm.control(epsilon = 1e-14, maxit = 200)
poisson_fit <- function(formula, family = poisson, data = cells) glm(formula, family, data, offset = log(person_years), control = tight)
cut95 <- qchisq(0.95, 1)
root <- function(f, from, to) uniroot(f, sort(c(from, to)), tol = 1e-12)$root

keep_glm <- function(model, fit) {
  keep(model, "coefficients", coef(fit))
  keep(model, "se", sqrt(diag(vcov(fit))))
  keep(model, "sandwich", sqrt(diag(sandwich(fit))))
  keep(model, "fit", c(deviance(fit), sum(residuals(fit, "pearson")^2), df.residual(fit), AIC(fit)))
  invisible(fit)
}
# confint() interpolates its profile and is good to about four digits, so the limits are solved for here.
held_deviance <- function(fit, j, value) {
  x <- model.matrix(fit)
  suppressWarnings(glm.fit(x[, -j], fit$y, offset = fit$offset + value * x[, j], family = poisson(), control = tight)$deviance)
}
keep_profile <- function(model, fit, scale = 1) for (side in c(-1, 1)) {
  keep(model, if (side < 0) "lower" else "upper", sapply(seq_along(coef(fit)), function(j)
    root(function(b) held_deviance(fit, j, b) - deviance(fit) - scale * cut95, coef(fit)[j], coef(fit)[j] + side * 4 * sqrt(scale * vcov(fit)[j, j]))))
}

main <- keep_glm("main", poisson_fit(common ~ dose + sex + age))
keep_profile("main", main)
keep("main", "drop1", drop1(main, test = "LRT")$LRT[-1])
keep("main", "deviance_residuals", residuals(main))
keep("main", "adjusted", sapply(levels(cells$dose), function(level)
  sum(predict(main, transform(cells, dose = factor(level, levels(dose))), type = "response")) / sum(cells$person_years)))
quasi <- poisson_fit(common ~ dose + sex + age, quasipoisson)
keep("scaled", "se", sqrt(diag(vcov(quasi))))
keep("scaled", "drop1", drop1(quasi, test = "LRT")[["scaled dev."]][-1])
keep_profile("scaled", main, summary(quasi)$dispersion)
keep("scores", "anova", anova(poisson_fit(common ~ as.numeric(dose) + sex + age), main)$Deviance[2])

keep_glm("crossed", poisson_fit(common ~ dose * sex + log(age_mean)))
keep("crossed", "tests", c(anova(poisson_fit(common ~ sex + log(age_mean)), poisson_fit(common ~ dose + sex + log(age_mean)))$Deviance[2],
  drop1(poisson_fit(common ~ dose * sex + log(age_mean)), "dose:sex", test = "LRT")$LRT[2]))
keep_glm("slopes", poisson_fit(common ~ age + sex:dose_mean))
keep_glm("nested", poisson_fit(common ~ sex / age + I(dose_mean^2 / 10)))
keep_glm("pairs", poisson_fit(common ~ (sex + age + period)^2 - sex:period))
keep_glm("no_intercept", poisson_fit(common ~ 0 + dose_mean + age + sex))
keep_glm("relevel", poisson_fit(common ~ relevel(dose, ref = "3") + sex))
spline <- keep_glm("spline", poisson_fit(common ~ ns(dose_mean, 3) + ns(age_mean, df = 4) + sex))
keep("spline", "contrast", exp(diff(predict(spline, data.frame(dose_mean = c(1, 12), age_mean = 60, sex = "F", person_years = 1)))))
keep_glm("knots", poisson_fit(common ~ ns(age_mean, knots = c(55, 62), Boundary.knots = c(48, 72)) * sex))
keep_glm("strata", poisson_fit(common ~ dose + interaction(age, sex, period)))

conditions <- keep_glm("conditions", poisson_fit(common ~ I(age_mean >= 65) * sex + I(dose %in% c("2", "4") & !period == "1") + pmin(dose_mean, 2)))
keep("conditions", "predicted", 1000 * predict(conditions, type = "response",
  data.frame(age_mean = c(50, 70), sex = "M", dose = "4", period = "2", dose_mean = 3, person_years = 1)))
keep_glm("conditional_odds", glm(cbind(rare, common) ~ ifelse(sex == "M", dose_mean, 0) + I(age_mean %/% 20), binomial, cells, control = tight))
keep_glm("conditional_spline", poisson_fit(common ~ ns(pmax(age_mean, 50), 2) + log(1 + dose_mean * (sex != "F"))))

# A level without events: the other coefficients are those of the table without it.
top <- suppressWarnings(poisson_fit(none_at_top ~ dose + sex))
keep_glm("none_at_top", poisson_fit(none_at_top ~ dose + sex, data = droplevels(cells[cells$dose != 5, ])))
keep("none_at_top", "upper", root(function(b) held_deviance(top, 5, b) - deviance(top) - cut95, -10, 2))
base <- suppressWarnings(poisson_fit(none_at_base ~ dose + sex))
keep("none_at_base", "lower", root(function(b) held_deviance(base, 2, b) - deviance(base) - cut95, -2, 10))

# The excess forms, by Fisher scoring with derivatives from a complex step, which is exact to rounding.
scoring <- function(rate, b, free = seq_along(b), d = cells$common) {
  mean_of <- function(b) drop(cells$person_years * rate(b))
  deviance_of <- function(m) if (any(m <= 0)) Inf else 2 * sum(ifelse(d > 0, d * log(d / m), 0) - d + m)
  for (iteration in 1:500) {
    m <- mean_of(b)
    h <- sapply(free, function(j) Im(mean_of(b + 1e-20i * (seq_along(b) == j))) / 1e-20)
    v <- chol2inv(chol(crossprod(h / sqrt(m))))
    step <- replace(0 * b, free, v %*% crossprod(h, (d - m) / m))
    while (deviance_of(mean_of(b + step)) > deviance_of(m) + 1e-9) step <- step / 2
    b <- b + step
    if (max(abs(step[free]) / sqrt(diag(v))) < 1e-10) break
  }
  stopifnot(iteration < 500)
  list(b = b, se = sqrt(diag(v)), sandwich = sqrt(diag(v %*% crossprod(h * (d - m) / m) %*% v)), deviance = deviance_of(m), m = m)
}
keep_excess <- function(model, x, rate, start) {
  p <- ncol(x)
  whole <- function(b) rate(exp(x %*% b[1:p]), b[-(1:p)])
  fit <- scoring(whole, c(glm.fit(x, cells$common, offset = log(cells$person_years), family = poisson())$coefficients, start))
  own <- p + seq_along(start)
  keep(model, "coefficients", fit$b[own])
  keep(model, "se", fit$se[own])
  keep(model, "sandwich", fit$sandwich[own])
  keep(model, "deviance", fit$deviance)
  keep(model, "excess_cases", sum(fit$m - cells$person_years * exp(x %*% fit$b[1:p])))
  for (side in c(-1, 1)) keep(model, if (side < 0) "lower" else "upper", sapply(own, function(j) {
    near <- fit$b
    rise <- function(value) {
      held <- scoring(whole, replace(near, j, value), seq_along(near)[-j])
      near <<- held$b
      held$deviance - fit$deviance - cut95
    }
    at <- fit$b[j]
    while (rise(at <- at + side * fit$se[j] / 8) < 0) next
    root(rise, at - side * fit$se[j] / 8, at)
  }))
}
x <- model.matrix(~ age + sex, cells)
u <- cells$dose_mean
keep_excess("err", x, function(background, g) background * (1 + g * u), 0.1)
keep_excess("err_quadratic", x, function(background, g) background * (1 + g[1] * u + g[2] * u^2), c(0.1, 0))
keep_excess("err_categories", x, function(background, g) background * (1 + c(0, g)[cells$dose]), rep(0.1, 4))
keep_excess("err_modified", x, function(background, g) background * (1 + g[1] * u * exp(g[2] * (cells$sex == "M") + g[3] * log(cells$age_mean / 60))), c(0.3, 0, 0))
keep_excess("err_strata", model.matrix(~ 0 + age:sex:period, cells), function(background, g) background * (1 + g * u), 0.1)
keep_excess("err_threshold", x, function(background, g) background * (1 + g[1] * pmax(u - 0.5, 0) * exp(g[2] * (cells$sex == "M"))), c(0.3, 0))
keep_excess("ear", x, function(background, g) background + g[1] * u * exp(g[2] * log(cells$age_mean / 60)), c(0.001, 0))

# On the boundary, and with a lower limit beyond it: a fixed excess is an offset.
err_deviance <- function(d, g) glm.fit(x, d, offset = log(cells$person_years * (1 + g * u)), family = poisson(), control = tight)$deviance
edge <- -(1 - 1e-12) / max(u)
stopifnot(err_deviance(cells$none_at_top, edge) < err_deviance(cells$none_at_top, 0.999 * edge))
keep("boundary", "figures", c(edge, err_deviance(cells$none_at_top, edge),
  root(function(g) err_deviance(cells$none_at_top, g) - err_deviance(cells$none_at_top, edge) - cut95, edge, 1)))
writeLines(lines, "figures.csv")
