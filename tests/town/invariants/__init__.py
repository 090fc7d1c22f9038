"""What must hold. Each check raises `Broken`."""
