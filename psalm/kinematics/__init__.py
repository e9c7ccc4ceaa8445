"""Positions and rates: the dyads, the plan that orders them, and its two interpreters."""
