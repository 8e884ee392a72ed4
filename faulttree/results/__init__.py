"""Results: frozen plain data. Each field is the JSON key of the same name."""
