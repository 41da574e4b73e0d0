"""The stage `tower-loads`."""
