"""Real files: read a GWAS and a panel, match them, tune a score and write its weights."""
