"""The dashboard and the `selftrain` command."""
