# Writes a synthetic cohort, and what survival, cmprsk, relsurv and glm make of it. Run it in this folder.
suppressMessages({ library(survival); library(splines); library(cmprsk); library(relsurv) })
set.seed(16); n <- 300; year <- 365.25; z <- qnorm(.975); date <- function(day) as.Date(day, origin = "1970-01-01")
p <- data.frame(id = 1:n, sex = sample(c("F", "M"), n, TRUE), arm = sample(c("a", "b", "c"), n, TRUE), bmi = round(rnorm(n, 26, 4), 1))
p$entered <- 10957 + sample.int(2000, n, TRUE); p$born <- p$entered - round(year * runif(n, 35, 84))
p$diagnosed <- p$entered - 30 * sample(0:30, n, TRUE, c(20, rep(1, 30)))
d <- data.frame(id = sample.int(n, 220)); d$from <- p$entered[d$id] + sample(-1500:900, 220, TRUE)
d$to <- d$from + sample(200:2000, 220, TRUE); d$level <- round(rexp(220), 2) + .01
dose <- function(id, day) with(d[match(id, d$id), ], ifelse(is.na(level), 0, level * pmin(pmax(day - year - from, 0), to - from) / year))
days <- 30 * ceiling(rexp(n, .07 * (1 + .5 * dose(p$id, p$entered + 900)) * (1 + (p$arm == "c"))) * year / 30)
closes <- 30 * sample(60:130, n, TRUE); p$left <- p$entered + pmin(days, closes)
p$status <- ifelse(days > closes, "", sample(c("cancer", "other"), n, TRUE, c(2, 1))); p$death <- p$status != ""
a <- data.frame(id = rep(p$id, rpois(n, rgamma(n, 1) * (p$left - p$entered) / 1500)))
a$date <- p$entered[a$id] + 30 * ceiling(runif(nrow(a)) * (p$left - p$entered)[a$id] / 30); a <- unique(a)
rate <- function(sex, age) signif(exp(-9.5 + .085 * pmin(floor(age), 100) + .4 * (sex == "M")), 4)
write <- function(x, name, dates = NULL) { x[dates] <- lapply(x[dates], date); write.csv(x, name, row.names = FALSE, quote = name == "expected.csv", na = "") }
write(p[names(p) != "death"], "persons.csv", c("entered", "born", "diagnosed", "left")); write(d, "doses.csv", c("from", "to")); write(a, "attacks.csv", "date")
r <- expand.grid(age = 0:100, sex = c("F", "M"), year = "1990-2019"); r$rate <- rate(r$sex, r$age); write(r, "rates.csv")

found <- NULL
keep <- function(analysis, measure, group, estimate = NA, se = NA, lower = NA, upper = NA, statistic = NA, tolerance = 1e-6)
  found <<- rbind(found, data.frame(analysis, measure, group, estimate, se, lower, upper, statistic, tolerance, row.names = NULL))
ratios <- function(analysis, measure, groups, b, se) keep(analysis, measure, groups, exp(b), exp(b) * se, exp(b - z * se), exp(b + z * se))
hazards <- function(analysis, groups, fit, k = TRUE) ratios(analysis, "hazard_ratio", groups, coef(fit)[k], sqrt(diag(vcov(fit)))[k])
zph <- function(analysis, terms, fit) keep(analysis, "proportional_hazards", c(terms, "all terms"), statistic = cox.zph(fit, "identity")$table[, "chisq"])
band <- function(x) cut(x, c(0, 1, 4, Inf), right = FALSE); bands <- c("dose=[1,4)", "dose=[4,Inf)"); arms <- c("arm=b", "arm=c")
exact <- coxph.control(eps = 1e-11, toler.chol = 1e-13)

# Every risk set written out: a row for each person at each event time.
sets <- function(origin, events) {
  times <- sort(unique(events$date - origin[events$id])); x <- merge(p, data.frame(t = times)); x$day <- origin[x$id] + x$t
  x <- x[x$entered < x$day & x$day <= x$left, ]; x$before <- c(0, times)[match(x$t, times)]
  transform(x, y = paste(id, day) %in% paste(events$id, events$date), dose = dose(id, day), band = band(dose(id, day)))
}
deaths <- data.frame(id = p$id, date = p$left)[p$death, ]; x <- sets(p$entered, deaths)
fit <- coxph(Surv(before, t, y) ~ arm + bmi + band + strata(sex), x, control = exact)
hazards("efron", c(arms, "bmi", bands), fit); zph("efron", c("arm", "bmi", "dose"), fit)
keep("efron", "likelihood_ratio_test", c("arm", "bmi", "dose", "all terms"), statistic = c(drop1(fit, ~ arm + bmi + band, test = "Chisq")$LRT[-1], 2 * diff(fit$loglik)))
keep("efron", "log_likelihood", "", fit$loglik[2])
base <- basehaz(fit, centered = FALSE); keep("efron", "baseline", c("F", "M"), tapply(base$hazard, base$strata, max))
fit <- coxph(Surv(left - entered, death) ~ arm + ns(bmi, 3), p, ties = "breslow", control = exact)
hazards("breslow", arms, fit, 1:2); keep("breslow", "coefficient", paste0("ns(bmi,3)", 1:3), coef(fit)[3:5]); zph("breslow", c("arm", "ns(bmi,3)"), fit)
fit <- coxph(Surv(before, t, y) ~ sex + I((sex == "M") * (t > 3 * year)), x, control = exact)
hazards("changing", c("sex=M", "sex=M:followup=[3,Inf)"), fit)
w <- sets(p$diagnosed, deaths); y0 <- as.numeric(format(date(w$day), "%Y")); jan <- function(y) as.numeric(as.Date(paste0(y, "-01-01")))
w$period <- y0 + (w$day - jan(y0)) / (jan(y0 + 1) - jan(y0)); w$age <- (w$day - w$born) / year
fit <- coxph(Surv(before, t, y) ~ sex * log1p(dose) + age + period, w, control = exact)
terms <- c("log1p(dose_value)", "age_value", "period_value"); hazards("moving", c("sex=M", terms, "sex=M:log1p(dose_value)"), fit)
zph("moving", c("sex", terms, "sex:log1p(dose_value)"), fit)
fit <- coxph(Surv(before, t, y) ~ arm + bmi + dose + strata(sex), sets(p$entered, a), cluster = id, control = exact)
hazards("repeats", c(arms, "bmi", "dose_value"), fit)
keep("repeats", "wald_test", "arm", statistic = coef(fit)[1:2] %*% solve(vcov(fit)[1:2, 1:2], coef(fit)[1:2]))

# The excess model: coxph gives the partial likelihood of an offset, and optimize does the rest.
at <- function(women, ratio) coxph(Surv(before, t, y) ~ bmi + offset(log1p(women * dose * ifelse(sex == "M", ratio, 1))), x, control = exact)$loglik[2]
profile <- function(slope) optimize(function(v) at(slope(exp(v)), exp(v)), c(-4, 4), maximum = TRUE, tol = 1e-6)$objective
for (one in list(list("excess_relative_rate", "dose_value", function(b) function(ratio) b),
                 list("mean_excess_relative_rate", "dose_value, mean over sex", function(b) function(ratio) 2 * b / (1 + ratio)))) {
  f <- function(b) profile(one[[3]](b)); top <- optimize(f, c(.05, 2), maximum = TRUE, tol = 1e-6)
  limit <- function(range) uniroot(function(b) top$objective - f(b) - z^2 / 2, range, tol = 1e-7)$root
  keep("excess", one[[1]], one[[2]], top$maximum, NA, limit(c(.02, top$maximum)), limit(c(top$maximum, 5)), tolerance = 1e-4)
}

# Each person's segments, cut at the table's breaks and given their cell's mean dose, and the sandwich over persons by its formula.
s <- do.call(rbind, lapply(p$id, function(i) with(p[i, ], {
  own <- d[d$id == i, ]; reach <- (own$from + year + c(1, 4) / own$level * year); reach <- round(1440 * reach[reach <= own$to + year]) / 1440
  cuts <- c(born + c(60, 70) * year, entered + 3 * year, reach); cuts <- sort(unique(c(entered, left, cuts[cuts > entered & cuts < left])))
  from <- head(cuts, -1); to <- cuts[-1]; mean <- mapply(function(u, v) mean(dose(rep(i, 4000), u + (v - u) * (1:4000 - .5) / 4000)), from, to)
  data.frame(id, sex, arm, bmi, late = from + 1e-6 > entered + 3 * year, years = (to - from) / year, age = cut((from + 1e-6 - born) / year, c(0, 60, 70, Inf)), mean, band = band(dose(rep(i, length(to)), (from + to) / 2)),
             y = mapply(function(u, v) sum(a$id == i & a$date > u & a$date <= v), from, to)) })))
s$mean <- with(s, ave(mean * years, sex, arm, age, late, band, FUN = sum) / ave(years, sex, arm, age, late, band, FUN = sum))
fit <- glm(y ~ arm + bmi + mean + age, poisson, s, offset = log(years), control = list(epsilon = 1e-13))
robust <- vcov(fit) %*% crossprod(rowsum(model.matrix(fit) * (s$y - fitted(fit)), s$id)) %*% vcov(fit)
ratios("segments", "rate_ratio", c(arms, "bmi", "dose_mean"), coef(fit)[2:5], sqrt(diag(robust))[2:5])
s$T <- ave(s$years, s$age, s$band, FUN = sum); s$w <- ave(s$years, s$age, FUN = sum) / sum(s$years)
rates <- tapply(s$w * s$y / s$T, s$band, sum); u <- tapply(s$w * (s$y - ave(s$y, s$age, s$band, FUN = sum) * s$years / s$T) / s$T, s[c("id", "band")], sum, default = 0)
keep("direct", "direct_rate", c("dose=[0,1)", bands), rates, sqrt(colSums(u^2)))
ratios("direct", "rate_ratio", bands, log(rates[-1] / rates[1]), sqrt(colSums((sweep(u, 2, rates, "/")[, -1] - u[, 1] / rates[1])^2)))
cumulative <- function(i, from, to) sum(rate(p$sex[i], 0:110) * pmax(0, pmin((to - p$born[i]) / year, 1:111) - pmax((from - p$born[i]) / year, 0:110)))
fit <- glm(death ~ bmi, poisson, p, offset = log(mapply(cumulative, p$id, p$entered, p$left)), control = list(epsilon = 1e-13))
ratios("relative", "rate_ratio", "bmi", coef(fit)[2], sqrt(vcov(fit)[2, 2]))

groups <- function(scale, times) paste0("arm=", rep(c("a", "b", "c"), each = length(times)), ", ", scale, "=", times)
fit <- survfit(Surv((entered - diagnosed) / year, (left - diagnosed) / year, death) ~ arm, p, conf.type = "log-log"); k <- summary(fit, c(4, 8))
keep("late", "survival", groups("ill", c(4, 8)), k$surv, k$std.err, k$lower, k$upper); keep("late", "at_risk", groups("ill", c(4, 8)), sapply(c("a", "b", "c"), function(g)
  sapply(c(4, 8) * year, function(t) with(p, sum(arm == g & entered - diagnosed < t & t <= left - diagnosed))))[1:6])
m <- quantile(fit, .5); keep("late", "median", c("arm=a", arms), m$quantile[, 1], NA, m$lower[, 1], ifelse(is.na(m$upper[, 1]), Inf, m$upper[, 1]))
# The log-rank test is the score test of the exact partial likelihood; with delayed entry survdiff has none, so it is summed here.
o <- 0; v <- 0; for (set in split(w, w$t)) { e <- sum(set$y); N <- nrow(set); share <- table(factor(set$arm, c("a", "b", "c"))) / N
  o <- o + table(factor(set$arm[set$y], c("a", "b", "c"))) - e * share; if (N > 1) v <- v + e * (N - e) / (N - 1) * (diag(share) - outer(share, share)) }
keep("late", "surv.logrank", "", statistic = o[-1] %*% solve(v[-1, -1], o[-1]))
p$t <- (p$left - p$entered) / year; p$state <- factor(p$status, c("", "cancer", "other"))
k <- summary(survfit(Surv(t, state) ~ arm, p, conf.type = "log-log"), c(2, 6))
keep("risk", "cumulative_incidence", groups("followup", c(2, 6)), k$pstate[, 2], k$std.err[, 2], k$lower[, 2], k$upper[, 2])
keep("risk", "surv.gray", "", statistic = cuminc(p$t, as.integer(p$state) - 1, p$arm)$Tests[1, "stat"])
keep("risk", "surv.logrank", "", statistic = survdiff(Surv(t, status == "cancer") ~ arm, p)$chisq)

# Net survival by its definition: weights from the origin, and the growth of their sum from one entry or exit to the next.
defined <- function(rows, origin, t) {
  from <- rows$entered - rows[[origin]]; to <- rows$left - rows[[origin]]; stops <- sort(unique(pmin(c(from, to), t * year))); S <- 1; V <- 0
  for (j in seq_along(stops)[-1]) {
    i <- which(from < stops[j] & to >= stops[j]); weight <- function(t) exp(mapply(cumulative, rows$id[i], rows[[origin]][i], rows[[origin]][i] + t))
    w <- weight(stops[j]); dies <- rows$death[i] & to[i] == stops[j]
    S <- S * sum(w[!dies]) / sum(weight(stops[j - 1])); V <- V + sum(w[dies]^2) / (sum(w) * sum(w[!dies]))
  }
  c(S, S * sqrt(V))
}
ages <- split(p, cut((p$entered - p$born) / year, c(15, 45, 55, 65, 75, Inf), right = FALSE)); share <- c(7, 12, 23, 29, 29) / 100
k <- defined(p, "entered", 6); keep("net", "net_survival", "followup=6", k[1], k[2])
k <- defined(p, "diagnosed", 6); keep("period", "net_survival", "ill=6", k[1], k[2])
k <- sapply(ages, defined, "entered", 6); keep("net", "standardised_net_survival", "followup=6", sum(k[1, ] * share), sqrt(sum((k[2, ] * share)^2)))

# relsurv adds the expected part into each step, where it multiplies above. With these many ties that moves the third digit.
# Its variance does not allow for ties, and is not compared.
chance <- function(sex) matrix(exp(-rate(sex, 0:100)), 101, 2); table <- transrate(chance("M"), chance("F"), c(1990, 2020), 30)
net <- function(rows) summary(rs.surv(Surv(left - entered, death) ~ 1, transform(rows, began = date(entered)), ratetable = table, method = "pohar-perme",
  type = "kaplan-meier", add.times = c(2, 6) * year, rmap = list(age = entered - born, sex = ifelse(sex == "M", 1, 2), year = began)), c(2, 6) * year)
k <- net(p); keep("net", "net_survival", c("followup=2", "followup=6"), k$surv, tolerance = 2e-3); k <- lapply(ages, net)
keep("net", "standardised_net_survival", c("followup=2", "followup=6"), sapply(k, `[[`, "surv") %*% share, tolerance = 6e-3)
write(found, "expected.csv")
