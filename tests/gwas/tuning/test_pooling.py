"""Pooled statistics and LD against those of one study of everybody."""

import numpy as np
from numpy.testing import assert_allclose

from selftrain_core.gwas.tuning.pooling import Pooling


def test_pooling_gives_the_statistics_and_the_ld_of_everybody_together():
    """The second population lacks variant 1, has variant 3 on its other allele, and alone has variant 2."""
    rng, sizes, kept = np.random.default_rng(0), (40, 160), ([0, 1, 3], [0, 2, 3])
    x = [rng.standard_normal((n, 4)) * rng.uniform(0.3, 1, 4) for n in sizes]
    x[0][:, 2], x[1][:, 1] = 0, 0
    x, y = [part - part.mean(axis=0) for part in x], [rng.standard_normal(n) for n in sizes]
    sd = [part.std(axis=0) for part in x]
    unit = [x[k][:, kept[k]] / sd[k][kept[k]] for k in range(2)]
    unit[1][:, 2] *= -1
    scale = np.array([sd[0][0] / sd[1][0], 0, -sd[0][3] / sd[1][3]])
    pooling = Pooling.of([np.arange(3), np.arange(3)], [np.ones(3), scale], [0.2, 0.8])

    everybody = np.vstack(x)
    together = everybody / everybody.std(axis=0)
    r = pooling.r([unit[k].T @ y[k] / sizes[k] for k in range(2)])
    assert_allclose(r, together.T @ np.concatenate(y) / 200)
    # Panels are not in proportion to their studies: here the first has everyone twice.
    genotypes = pooling.genotypes([np.vstack([unit[0], unit[0]]), unit[1]])
    assert_allclose(genotypes.T @ genotypes / 240, together.T @ together / 200, atol=1e-12)
    assert pooling.n([np.full(3, 40.0), np.full(3, 160.0)]).tolist() == [200, 40, 160, 200]
    assert pooling.places.tolist() == [0, 1, 1, 2]
    assert_allclose(pooling.scale, sd[0] / everybody.std(axis=0))
