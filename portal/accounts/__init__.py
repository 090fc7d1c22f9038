"""Logins for customers, and the invitations that open them."""
