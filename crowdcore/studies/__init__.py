"""From a study file to its data: cells, keys, the store, aggregation and statistics."""
