"""λρ and its relatives: syntax, elaboration, typing, reference semantics and lowering."""
