"""Taking shots: choosing a circuit for a device, jobs, clusters, and judging the counts."""
