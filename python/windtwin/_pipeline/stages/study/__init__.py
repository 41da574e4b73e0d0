"""The stage `study`."""
