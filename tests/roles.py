"""deploy/reporting_role.sql, run as a database's administrator runs it."""

import psycopg
from support import ROOT


def reporting_role(url, schema="public"):
    """Run the script, and return the role that it names and its warnings."""
    said = []
    with psycopg.connect(url, autocommit=True) as connection:
        connection.add_notice_handler(lambda notice: said.append(notice.message_primary))
        connection.execute(f"set search_path = {schema}")
        connection.execute((ROOT / "deploy/reporting_role.sql").read_text())
    return said[-1].removeprefix("The role is ").removesuffix("."), said[:-1]
