"""The stage `curves`."""
