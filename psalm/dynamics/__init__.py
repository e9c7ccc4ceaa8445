"""Forces, balancing and vibration. Inside this package everything is in SI units, and vectors are complex."""
