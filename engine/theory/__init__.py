"""The papers' mathematics as a plain library."""
