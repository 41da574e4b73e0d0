"""The stage `load-set`."""
