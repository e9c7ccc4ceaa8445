"""How a design is searched for."""
