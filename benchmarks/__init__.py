"""Speed and memory against peers, and the size of the samples' circuits."""
