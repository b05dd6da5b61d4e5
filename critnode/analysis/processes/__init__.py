"""Worker processes that can be watched, asked to stop and, failing that, killed."""
