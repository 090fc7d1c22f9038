"""What anybody may read and declare without a login."""
