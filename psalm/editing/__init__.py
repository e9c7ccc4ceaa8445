"""Rewrite a spec in another form that means the same."""
