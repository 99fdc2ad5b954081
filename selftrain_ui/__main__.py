"""`python -m selftrain_ui` is the `selftrain` command."""

from .cli import main

raise SystemExit(main())
