"""A search over topologies, which chooses the linkage as well as its dimensions."""
