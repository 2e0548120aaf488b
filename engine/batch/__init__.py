"""`terzo analyze`: recordings through the public engine, without waiting, and what is kept of the events."""
