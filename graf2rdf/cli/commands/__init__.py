"""One module a command, with `configure(parser)` and `run(arguments)`.

All are imported for `--help`, so each imports what it works with inside `run`.
"""
