"""What several jobs do, by subject. A step loads, decides and writes, in that order."""
