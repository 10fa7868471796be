"""From here on a result's `document` may be empty. Version 1.0 cannot read that, and refuses this revision.

On PostgreSQL, new blobs are stored as they come: they are compressed already, and are read in pieces.
"""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute("ALTER TABLE manyways_results ALTER COLUMN route_set SET STORAGE EXTERNAL")
        op.execute("ALTER TABLE manyways_map_contents ALTER COLUMN data SET STORAGE EXTERNAL")
