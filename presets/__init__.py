"""The presets that ship with Terzo."""
