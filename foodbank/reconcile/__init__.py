"""Which stored rows count: versions, copies, corrections and agency identity. It does no I/O.

- `lines` puts the rows of two files into a form in which they can be paired, and `line_rules` says
  what makes two rows the same in each type of file.
- `versions` and `census_versions` judge a file that was saved over another of the same name, and
  `verdicts` words the result.
- `copies`, `matching` and `corrections` judge rows that stand in two files, and `conflicts`
  refuses the files that cannot all be right.
- `censuses` and `identity` say which census a month uses, and which ids name one agency.
- `known_items` fills in what a row leaves out about its item.
- `warnings` and `row_warnings` say what looks wrong in data that was stored all the same.
"""
