"""The stage `controller`."""
