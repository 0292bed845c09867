"""What Q and Λ(U) share: plain lambda terms, with ordinary application and no literal states."""
