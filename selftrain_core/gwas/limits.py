"""The limits on the files and settings of a run."""

MAX_ROWS = 50_000_000
MAX_TEXT_BYTES = 16_000_000_000  # one file, decompressed
MAX_COMPRESSION = 200  # real GWAS files shrink 3 to 10 times
MAX_LINE_BYTES = 1_000_000
MAX_PARQUET_CELL_BYTES = 100  # on average in a column; IDs and alleles take about 10
MAX_PARQUET_CELL_ITEMS = 4  # on average in a column of lists; Hail's alleles have 2
MAX_UPLOAD_BYTES = 200 * 2**20  # one file, as uploaded to the app

MAX_POPULATIONS = 8
MIN_VARIANTS = 100
MAX_PANEL_VARIANTS = 20_000_000
MIN_PEOPLE = 100
ADVISED_PEOPLE = 300
MAX_PEOPLE_USED = 5000  # a larger panel is sampled
MAX_THINNED_PEOPLE = 2000  # a larger LD reference is turned into this many, who have the same LD
MIN_N = 100
MAX_N = 100_000_000
