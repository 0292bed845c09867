"""From surface syntax to core terms: everything that is worked out before types."""
