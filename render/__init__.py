"""Results as text, JSON, HTML, CSV and plots. Nothing here reads arguments or prints."""
