"""The stage `deck`."""
