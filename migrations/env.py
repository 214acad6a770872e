"""Alembic's entry point. `foodbank.store.migrate` supplies the connection and the transaction."""

from alembic import context

from foodbank.store.names import version_table
from foodbank.store.tables import metadata

connection = context.config.attributes["connection"]
context.configure(
    connection=connection,
    version_table=version_table(connection),
    target_metadata=metadata,
    render_as_batch=True,
)
context.run_migrations()
