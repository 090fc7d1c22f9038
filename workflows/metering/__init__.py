"""What meters mean for contracts and bills."""
