# Writes synthetic rows, and what R makes of expressions on them: some chosen, and some drawn at random. Run it in this folder.
# Made with R 4.2.2.
set.seed(5)
rows <- data.frame(
  x = c(0, 1, -1, 2.5, -2.5, 0.15, 65, NA, 7, NA, 1234.567, -0.35),
  y = c(0, 0.1, 3, -2, 0.5, NA, 65, 0, 2, NA, -7, 1),
  n = c(1, 0, 2, -1, NA, 1, 0, 3, 2, 1, -2, 1),
  s = c("a", "b", "a", NA, "New York", "A", "b", "a", NA, "b", "a", "c"),
  t = c("a", "a", NA, "b", "New York", "a", "b", "c", NA, "c", "b", "c"))
write.csv(rows, "rows.csv", row.names = FALSE, quote = FALSE)

# Where we depart from R: a missing value is not known to be outside a set; there are no integers, so TRUE %/% FALSE is Inf
# as 1 %/% 0 is; and the type of ifelse does not depend on the data.
ours <- list(
  `%in%` = function(x, set) replace(match(x, set, 0) > 0, is.na(x), NA),
  `%/%` = function(x, y) base::`%/%`(as.numeric(x), y),
  ifelse = function(test, yes, no) {
    chosen <- base::ifelse(rep_len(test, nrow(rows)), yes, no)
    if (is.character(yes)) as.character(chosen) else as.numeric(chosen)
  })
value <- function(text) rep_len(suppressWarnings(eval(str2lang(text), c(rows, ours))), nrow(rows))

chosen <- c(
  "-x^2", "2^-n * 3", "2^n^2", "-x %% 3", "2 * x %% 3", "x %/% 2 * 2", "x - y - n", "x / 2 / 4", "- - x", "+x", "!x > 1", "!x & y", "1 + !x == 1",
  "x > 0 | y > 0 & n > 0", "!s %in% c('a', 'b')", "x + 1 %in% c(1, -2.5)", "x %in% -2.5", "x %% y", "x %/% y", "x %% (1 / 0)", "x %/% (1 / 0)",
  "x & y", "x | y", "x^0", "1^x", "round(x)", "round(x, 1)", "round(x, n)", "round(x + 0.1, 1)", "round(x * 10, -1)", "round(x, 20)",
  "round(x, -400)", "round(x / 1000, 4)", "pmin(x, y, n)", "pmax(x, 0)", "ifelse(n, x, y)", "s == t", "s != 'New York'", "ifelse(x > 0, s, 'none')")

pick <- function(items) items[[sample.int(length(items), 1)]]
bracket <- function(text) if (runif(1) < 0.4) paste0("(", text, ")") else text
text <- function(depth) {
  if (depth > 0 && runif(1) < 0.3) sprintf("ifelse(%s, %s, %s)", number(depth - 1), text(depth - 1), text(depth - 1))
  else pick(c("s", "t", "s", "t", '"a"', "'b'", '"New York"'))
}
# Brackets are left out at random, so that R's parser decides what binds first.
number <- function(depth) {
  if (depth == 0) return(pick(c("x", "y", "n", "x", "y", "`n`", "0", "1", "2", "0.5", "3", "1e1")))
  one <- function() bracket(number(sample.int(depth, 1) - 1))
  switch(pick(c("sum", "sum", "sum", "compare", "logic", "before", "function", "two", "ifelse", "text", "in")),
    sum = paste(one(), pick(c("+", "-", "*", "/", "^", "%%", "%/%")), one()),
    compare = paste(one(), pick(c("<", "<=", ">", ">=", "==", "!=")), one()),
    logic = paste(one(), pick(c("&", "|")), one()),
    before = paste(pick(c("-", "!", "+")), one()),
    `function` = sprintf("%s(%s)", pick(c("log", "log2", "log10", "log1p", "sqrt", "exp", "abs", "floor", "round")), one()),
    two = pick(c(sprintf("%s(%s, %s)", c("pmin", "pmax"), one(), one()), sprintf("round(%s, %s)", one(), pick(c("1", "2", "-1", "n"))))),
    ifelse = sprintf("ifelse(%s, %s, %s)", one(), one(), one()),
    text = sprintf("(%s %s %s)", text(depth - 1), pick(c("==", "!=")), text(depth - 1)),
    `in` = pick(c(sprintf("(%s %%in%% c(0, 1, -2.5))", one()), sprintf('(%s %%in%% c("a", "c"))', text(depth - 1)))))
}
parses <- function(text) !inherits(try(str2lang(text), silent = TRUE), "try-error")
drawn <- head(Filter(parses, unique(replicate(900, number(sample(2:4, 1))))), 600)

shown <- function(values) paste(if (is.character(values)) values else sprintf("%.15g", as.numeric(values)), collapse = ",")
writeLines(sapply(c(chosen, drawn), function(text) paste(text, class(value(text)), shown(value(text)), sep = "\t")), "values.tsv")
