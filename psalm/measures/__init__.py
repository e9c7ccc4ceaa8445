"""Anything that can be measured on a linkage, written once for NumPy and for the kernel."""
