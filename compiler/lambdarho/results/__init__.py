"""What the API returns: evaluations, circuits and verdicts."""
