"""How a design is checked: measured on its written text, with NumPy alone."""
