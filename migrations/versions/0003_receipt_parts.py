"""One row of a wide sheet may give several receipts."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    with op.batch_alter_table("receipts", table_kwargs={"sqlite_with_rowid": False}) as receipts:
        receipts.add_column(
            sa.Column("part", sa.Integer, nullable=False, server_default=sa.text("0"))
        )
        receipts.drop_constraint("pk_receipts", type_="primary")
        receipts.create_primary_key("pk_receipts", ["batch_id", "row_number", "part"])
