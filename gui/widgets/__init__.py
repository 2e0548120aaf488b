"""The parts that the views and the set-up pages are made of."""
