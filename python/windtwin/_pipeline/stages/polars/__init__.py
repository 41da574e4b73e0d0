"""The stage `polars`."""
