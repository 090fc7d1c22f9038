"""What really happened, and what it rightly costs. Nothing here imports the product."""
