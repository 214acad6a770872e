-- One row per stored layout: how every file with one set of headers is read.
select
    l.kind,
    l.first_file_name,
    l.headers,
    l.description,
    l.layout_key,
    l.stored_at
from layouts l
