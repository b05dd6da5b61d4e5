"""Everything that knows Streamlit or the browser."""
