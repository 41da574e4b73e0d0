"""Joins a project file, the topics and an output folder."""
