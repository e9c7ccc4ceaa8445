"""The compiled half of synthesis: the objective, the constraints and the three optimizers."""
