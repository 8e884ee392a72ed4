"""The model: frozen plain data, and the vocabulary that says what it may hold."""
