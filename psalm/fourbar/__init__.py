"""The classic four-bar methods. Points are complex numbers throughout."""
