"""SHACL and OWL checks, and schemes that are derived from a corpus."""
