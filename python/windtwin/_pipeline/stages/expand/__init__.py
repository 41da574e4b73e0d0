"""The stage `expand`."""
