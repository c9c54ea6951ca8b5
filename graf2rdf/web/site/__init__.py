"""The pages and RDF of a corpus, the same whether they are served or written to files."""
