"""Embedded and remote stores, the query library, and merging."""
