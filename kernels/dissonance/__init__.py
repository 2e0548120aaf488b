"""Guillet's dissonance of the sound and of its rhythm, and roughness."""
