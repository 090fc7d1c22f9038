"""What a consumer's withdrawal does to invoices and the account."""
