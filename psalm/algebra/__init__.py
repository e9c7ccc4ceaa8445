"""Numbers that one formula can run on: arrays, jets with their derivatives, and terms that record it."""
