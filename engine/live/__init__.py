"""A live run: its processes, rings and clock."""
