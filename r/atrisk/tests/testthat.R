library(testthat)
library(atrisk)

test_check("atrisk")
