"""Take a linkage as it is written: check it, and find its motion."""
