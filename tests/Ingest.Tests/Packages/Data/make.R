# Writes three made-up persons in each format, with haven. Run it in this folder.
library(haven)
plain <- data.frame(id = c(7, 8, 9), born = as.Date(c("1945-03-12", NA, "1960-01-01")), dose = c(0.7, NA, -1234.5), town = c("Malm\u00f6", "", "Lund"))
coded <- cbind(plain, sex = labelled(c(1L, 2L, 3L), c(man = 1L, woman = 2L)), note = c(strrep("long ", 420), "", "short"))
coded$dose[2] <- tagged_na("a")
for (version in c(8, 10, 12)) write_dta(coded[1:5], sprintf("stata%d.dta", version), version)
for (version in 13:15) write_dta(coded, sprintf("stata%d.dta", version), version)

coded$dose <- labelled_spss(c(0.7, 995, -1234.5), na_range = c(990, 999))
coded$town <- labelled_spss(c("Malm\u00f6", "?", "Lund"), na_values = "?")
write_sav(coded, "plain.sav", "none")
write_sav(coded, "codes.sav", "byte")
write_sav(coded, "blocks.zsav", "zsav")

write_sas(plain, "plain.sas7bdat")
for (version in c(5, 8)) write_xpt(plain, sprintf("sas%d.xpt", version), version, name = "persons")
