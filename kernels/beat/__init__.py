"""The beat tracker's kernels. `tracker.track` runs them all, once a hop."""
