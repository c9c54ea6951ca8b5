"""Finds documents among paths, and runs work over them."""
