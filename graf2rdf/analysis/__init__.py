"""Using the graph: drawing, colouring, counting, comparing, mining and editing."""
