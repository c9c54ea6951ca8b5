"""The server: routes, the SPARQL Protocol, and the processes that do the work."""
