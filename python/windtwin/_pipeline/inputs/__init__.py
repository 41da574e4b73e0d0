"""From the project's sections to the topics' objects."""
