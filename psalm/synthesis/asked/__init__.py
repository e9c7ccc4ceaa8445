"""What a spec asks of a design: its targets, constraints, requirements and objective."""
