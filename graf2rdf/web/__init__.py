"""A corpus on the web: `site` makes pages and RDF, `service` answers requests."""
