"""What surrounds every page: the frame, the sidebar, autosave and the Open dialog."""
