"""Setting up and running agents on machines of their own."""
