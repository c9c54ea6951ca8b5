"""Documents as triples and back, the RDF syntaxes, and scheme files."""
