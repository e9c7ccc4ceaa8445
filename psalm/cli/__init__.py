"""Arguments, progress and exit status. Each command imports what it needs only when it runs."""
