"""Links as flat plates: their shapes, what hits what, and the order in which they stack."""
