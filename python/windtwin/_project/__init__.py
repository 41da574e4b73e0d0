"""The project file."""

from windtwin._project.load import Project, load_project

__all__ = ["Project", "load_project"]
