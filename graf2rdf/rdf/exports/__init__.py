"""A document in other linked-data vocabularies. Unlike the mapping, these are one-way."""
