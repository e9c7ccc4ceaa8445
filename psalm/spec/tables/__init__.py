"""Targets and poses from a table, however a spreadsheet or CAD program saved it."""
