"""Reading, checking and writing spec files."""
