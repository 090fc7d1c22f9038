"""The files exchanged with banks. Nothing in here imports Django."""
