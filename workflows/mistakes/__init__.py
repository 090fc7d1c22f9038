"""Taking back or correcting an event, with the invoices, readings and letters that rest on it."""
