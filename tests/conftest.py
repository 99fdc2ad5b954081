import gc
import os
import shutil

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from selftrain_core import tune
from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.gwas.datasets.height import INSTALL_COMMAND, real_example
from tests.gwas.studies import EditableFiles

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

# The matrices here are small, and test processes run side by side. So do the commands that they start.
threadpool_limits(1)
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def pytest_collection_finish():
    """Spare the garbage collector the imported modules and the collected tests."""
    gc.freeze()
    gc.set_threshold(20_000, 5, 5)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("example"), blocks=4, people=300, causal=0.05)


@pytest.fixture(scope="session")
def clean(example):
    """What every harmless change of the example's files must give again."""
    return tune(example.sources[0].sumstats, example.sources[0].panel, methods=["ridge"])


@pytest.fixture
def study(example, tmp_path):
    return EditableFiles(example.sources[0], tmp_path)


def needed(found, remedy):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)
    return found


@pytest.fixture(scope="session")
def real():
    return needed(real_example(), f"The real example is not installed. Run: {INSTALL_COMMAND}")


@pytest.fixture(scope="session")
def plink2():
    return needed(shutil.which("plink2"), "plink2 is not on the PATH. Run: apt-get install plink2")
