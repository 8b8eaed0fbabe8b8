# The program speaks of files and lines; its R user has data frames and rows.

# The line on which each row starts. A value with line breaks in it takes several.
first_lines <- function(frame) {
  breaks <- function(text) {
    counts <- integer(length(text))
    broken <- grep("\n", text, fixed = TRUE, useBytes = TRUE)
    replace(counts, broken, lengths(gregexpr("\n", text[broken], fixed = TRUE, useBytes = TRUE)))
  }
  texts <- lapply(Filter(function(column) is.factor(column) || is.character(column), frame$columns), as.character)
  spans <- Reduce(`+`, lapply(texts, breaks), rep(1L, length(frame$columns[[1]])))
  2L + sum(breaks(names(frame$columns))) + c(0L, cumsum(spans))
}

row_of_line <- function(frame, line) findInterval(line, first_lines(frame))

line_of_row <- function(frame, row) first_lines(frame)[row]

file_pattern <- function(frame) paste0("(?:[^\\s\"]*[/\\\\])?\\Q", frame$file, "\\E")

line_pattern <- function(frame) paste0(file_pattern(frame), ",? line [0-9]+(?:,[0-9]{3})*")

line_in <- function(place) as.integer(gsub(",", "", sub(".* line ", "", place)))

rows_named <- function(job, text) {
  found <- lapply(job$frames, function(frame) {
    places <- unlist(regmatches(text, gregexpr(line_pattern(frame), text, perl = TRUE)))
    data.frame(data = rep(frame$name, length(places)), row = if (length(places) > 0) row_of_line(frame, line_in(places)) else integer())
  })
  unique(do.call(rbind, c(list(data.frame(data = character(), row = integer())), found)))
}

in_users_terms <- function(job, text) {
  text <- gsub(paste0(job$folder, "/"), "", text, fixed = TRUE)
  for (frame in job$frames) {
    # A message may go on to name another line of the same file, without the file.
    pattern <- paste0(file_pattern(frame), "[^\n]*")
    sentences <- gregexpr(pattern, text, perl = TRUE)
    delayedAssign("starts", first_lines(frame))
    regmatches(text, sentences) <- lapply(regmatches(text, sentences), function(found) {
      lines <- gregexpr("(?<=, |\\bat )line [0-9]+(?:,[0-9]{3})*", found, perl = TRUE)
      regmatches(found, lines) <- lapply(regmatches(found, lines), function(places) {
        if (length(places) > 0) sprintf("row %d", findInterval(line_in(paste("", places)), starts)) else character()
      })
      gsub(file_pattern(frame), gsub("\\", "\\\\", frame$name, fixed = TRUE), found, perl = TRUE)
    })
  }
  if (job$is_list) gsub("study\\.toml(, line [0-9]+(, column [0-9]+)?)?", "the study", text) else text
}
