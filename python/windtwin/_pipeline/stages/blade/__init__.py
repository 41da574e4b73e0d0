"""The stage `blade`."""
