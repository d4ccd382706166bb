"""Run by Alembic, inside the transaction that `db.migrations.upgrade` has begun."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
