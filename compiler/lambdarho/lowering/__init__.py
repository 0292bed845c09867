"""What every lowering needs: wires and bits, branches that join again, and loops."""
