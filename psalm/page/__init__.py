"""The report: one HTML page that draws numbers computed here."""
