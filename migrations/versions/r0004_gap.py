"""The gap that a running job has proven so far."""

from alembic import op
from sqlalchemy import Column, Float

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("manyways_jobs", Column("gap", Float))
