"""The `terzo` command."""
