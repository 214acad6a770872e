"""Each agency's own page: what it got, and why that changed."""
