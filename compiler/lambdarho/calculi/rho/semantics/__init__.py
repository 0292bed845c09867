"""The reference semantics, on numpy. It shares no code with lowering, passes or targets."""
