"""Plots for the studio views. Importing these loads pyqtgraph."""
