"""The stage `turbine`."""
