"""The driver of the search: its scheduler, executors, checkpoints and listing."""
