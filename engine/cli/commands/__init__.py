"""One module for each subcommand, named after it, with `HELP`, `add_arguments(parser)` and `run(arguments)`.

All are imported to build the parser, so each imports what is slow (Numba, SciPy) inside `run`.
"""
