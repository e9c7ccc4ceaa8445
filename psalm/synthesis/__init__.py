"""Goals, constraints and the optimizers that meet them."""
