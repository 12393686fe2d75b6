"""Pictures and measures of finished runs, from their tables alone. See docs/reports.md."""
