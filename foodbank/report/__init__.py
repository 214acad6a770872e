"""Pages, workbooks and charts."""
