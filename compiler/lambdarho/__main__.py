"""`python -m lambdarho` is `lrho`."""

from lambdarho.cli import main

main()
