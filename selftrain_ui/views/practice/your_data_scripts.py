"""Python that repeats a run on uploaded files. Every value is written with repr, so a name stays text."""

from collections.abc import Mapping
from typing import Any

_WHERE = "# Run this in the folder that holds your files, or put their paths here."


def tuning_script(arguments: Mapping[str, Any]) -> str:
    """Return a script that calls `tune` with these arguments."""
    listed = "".join(f"    {name}={value!r},\n" for name, value in arguments.items())
    return (
        f"from selftrain_core import tune\n\n{_WHERE}\nresult = tune(\n{listed})\n"
        "print(result.to_frame())  # every candidate's pseudo-R²\n"
    )


def theory_script(panels: str | list[str], study: Mapping[str, Any]) -> str:
    """Return a script for Theorem 1 on the target's panel, which is the first if there are several."""
    panel = panels if isinstance(panels, str) else panels[0]
    listed = ", ".join(f"{name}={value!r}" for name, value in study.items())
    return (
        "from selftrain_core.gwas.steps import complete\n"
        f"from selftrain_core.gwas.tuning import spectrum_steps\n\n{_WHERE}\n"
        f"result = complete(spectrum_steps({panel!r})).theory({listed})\n"
        "print(result.to_frame())  # the three curves\n"
    )
