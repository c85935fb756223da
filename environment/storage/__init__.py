"""Where incidents are kept: SQLite in a folder, or PostgreSQL."""
