"""Need by county: which county a name means, dividing its need, and measuring what it got."""
