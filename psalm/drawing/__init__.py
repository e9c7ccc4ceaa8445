"""How a linkage is drawn, and the pictures made with matplotlib."""
