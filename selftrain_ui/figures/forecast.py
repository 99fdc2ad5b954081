"""The series of the Forecast page's chart, which its script draws too."""

from .style import BLOCK_RIDGE, GREY, SPARSE, TRUE, Look

LOOKS = {"sparse": SPARSE.named("Sparse method"), "ridge": BLOCK_RIDGE}
SIMULATED = {"sparse": SPARSE.named("LDpred2, simulated"), "ridge": BLOCK_RIDGE.named("Ridge, simulated")}
CEILING = Look("Ceiling h²", GREY, dash="dash")
MEASURED = TRUE.named("Measured")
