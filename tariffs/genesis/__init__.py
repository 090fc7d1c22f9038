"""Tables of the Federal Statistical Office and its web service. Nothing here imports Django."""
