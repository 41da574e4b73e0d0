"""The stage `replay`."""
