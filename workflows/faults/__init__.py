"""What follows a reported fault: a visit, its report, or an unplanned interruption."""
