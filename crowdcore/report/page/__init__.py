"""The HTML page. It reads only what the studies were rendered to, so it is quick to build."""
