"""A folder a stage: its `stage.STAGE`, its `report.section`, and any section of the project file that is its own."""
