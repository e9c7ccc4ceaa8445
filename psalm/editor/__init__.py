"""The editor: a page on the loopback address whose document is a spec's text."""
