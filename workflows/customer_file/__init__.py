"""The customer's and the contract's page as a clerk needs them on the phone."""
