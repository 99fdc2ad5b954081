# Writes the files of this folder with R itself, so that the reader is not tested only on the tests' writer.
library(Matrix)
r <- bdiag(toeplitz(0.5^(0:2)), toeplitz((-0.25)^(0:1)))
saveRDS(forceSymmetric(r, "U"), "LD_chr1.rds")
saveRDS(forceSymmetric(r, "L"), "LD_chr2.rds", compress = "xz")
saveRDS(as(r, "generalMatrix"), "LD_chr3.rds", compress = FALSE, version = 2)
map <- data.frame(
  chr = rep(1:3, each = 5), pos = 1e5 * (1:15), a0 = factor("A"), a1 = rep(c("G", "C", "T"), 5),
  rsid = paste0("rs", 1:15), af_UKBB = (1:15) / 20, pos_hg38 = c(NA, 2:15), group_id = as.character(1:15)
)
saveRDS(map, "map.rds", compress = "bzip2")
