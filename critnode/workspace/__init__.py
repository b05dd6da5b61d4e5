"""What a visitor edits and saves: the drawing, its edits and layout, scenes, scenarios and storage."""
