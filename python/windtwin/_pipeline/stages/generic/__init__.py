"""The stage `generic`."""
