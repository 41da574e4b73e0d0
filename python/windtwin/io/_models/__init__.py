"""Descriptions of a turbine: airfoils and windIO."""
