"""Scores the public engine on labelled recordings."""
