"""The stage view and the five studio views, one a file."""
