"""The circuit IR: operations, the gate table, validation, printing, synthesis and passes."""
