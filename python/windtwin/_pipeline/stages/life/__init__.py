"""The stage `life`."""
