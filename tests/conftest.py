from hypothesis import settings
from threadpoolctl import threadpool_limits

import selftrain_core  # noqa: F401  (loads the BLAS libraries that are limited below)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# The matrices here are small, and test processes run side by side.
threadpool_limits(1)
