"""The stage `inflow`."""
