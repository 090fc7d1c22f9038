"""What the tests' real processes load in order to stop, or fail, at a known point."""
