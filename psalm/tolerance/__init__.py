"""What errors in the dimensions and play in the pins do to the motion."""
