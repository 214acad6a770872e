"""Alembic's entry point. `foodbank.store.migrate` supplies the connection and the transaction."""

from alembic import context

from foodbank.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
)
context.run_migrations()
