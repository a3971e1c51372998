"""Speed, measured beside peers. Run `./run python -m benchmarks`."""
