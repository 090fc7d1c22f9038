"""What customers ask for, in the portal or on the public pages, and what staff answer."""
