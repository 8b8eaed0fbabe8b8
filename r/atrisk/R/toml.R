# R's lists as the values of a study file.

# In ASCII, so that it passes through a command line in any locale; and without "=", which would end the key of a --set.
toml_text <- function(text) {
  vapply(as_utf8(text), USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    codes <- utf8ToInt(one)
    plain <- codes >= 32 & codes < 127 & !codes %in% utf8ToInt("\"\\=")
    paste0("\"", paste(ifelse(plain, intToUtf8(codes, multiple = TRUE), sprintf("\\U%08X", codes)), collapse = ""), "\"")
  })
}

toml_key <- function(path) paste(ifelse(grepl("^[A-Za-z0-9_-]+$", path, perl = TRUE), path, toml_text(path)), collapse = ".")

is_section <- function(value) is.list(value) && !is.data.frame(value) && !is.null(names(value))

toml_value <- function(value, path) {
  if (is.list(value) || !is.null(names(value))) {
    value <- Filter(Negate(is.null), as.list(value))
    if (is.null(names(value))) {
      return(paste0("[", paste(vapply(value, toml_value, "", path), collapse = ", "), "]"))
    }
    return(paste0("{ ", paste(toml_pairs(value, path), collapse = ", "), " }"))
  }
  if (inherits(value, "formula")) {
    return(toml_text(paste(trimws(deparse(value)), collapse = " ")))
  }
  if (!is.atomic(value) || anyNA(value)) {
    fail("atrisk_study_error", toml_key(path), " is ", if (is.atomic(value)) "NA" else class(value)[1], ".\nGive text, numbers or dates, or leave it out.")
  }

  texts <- if (inherits(value, c("Date", "POSIXt"))) {
    format(value, "%Y-%m-%d")
  } else if (is.character(value) || is.factor(value) || inherits(value, "integer64")) {
    toml_text(as.character(value))
  } else {
    # 15 digits, as R prints them: the breaks of seq(0, 1, 0.1) are then tenths.
    tolower(if (is.logical(value)) as.character(value) else sprintf("%.15g", as.numeric(value)))
  }
  if (length(texts) == 1) texts else paste0("[", paste(texts, collapse = ", "), "]")
}

toml_pairs <- function(section, path = character()) {
  if (!all(nzchar(names(section)))) {
    fail("atrisk_study_error", "An element of ", if (length(path) > 0) toml_key(path) else "the study", " has no name.\nName each as a study file would.")
  }
  section <- Filter(Negate(is.null), section)
  vapply(seq_along(section), FUN.VALUE = "", function(k) {
    paste(toml_key(names(section)[k]), "=", toml_value(section[[k]], c(path, names(section)[k])))
  })
}

# One --set for each innermost key, so that the keys beside it stay as the study has them.
as_settings <- function(section, path = character()) {
  unlist(use.names = FALSE, Map(names(section), section, f = function(name, value) {
    key <- c(path, name)
    if (is_section(value)) as_settings(value, key) else if (!is.null(value)) c("--set", paste0(toml_key(key), "=", toml_value(value, key)))
  }))
}
