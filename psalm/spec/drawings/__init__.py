"""Curves and regions from SVG and DXF files."""
