"""Measures what Terzo costs. Each figure stands beside a yardstick from the same run."""
