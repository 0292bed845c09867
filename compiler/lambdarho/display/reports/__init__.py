"""What is shown of each result, in every medium. A new line is one more block in its report."""
