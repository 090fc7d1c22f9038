"""What a customer looks at: contracts, prices, use, forecast, papers and account."""
