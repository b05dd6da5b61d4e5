"""What pages are built from: the session, jobs, the canvas, charts and controls."""
