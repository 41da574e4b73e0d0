"""The stage `simulate`."""
