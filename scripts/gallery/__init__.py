"""Pictures of the window. `scripts/screenshots` runs this."""
