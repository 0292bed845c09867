"""Results written for people: Dirac notation, traces and proof trees."""
