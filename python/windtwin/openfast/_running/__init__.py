"""Cases of a deck, and running them on OpenFAST."""
