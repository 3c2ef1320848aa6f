"""Terms that follow the calendar: holidays, trading days, Easter and the caller's own dates."""
