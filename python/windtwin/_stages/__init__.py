"""Stages join a project file, a topic and an output folder.

A stage is a module here with a `STAGE`, and its report section is `section` in `<module>_report`.
"""

# Each stage's command and its help, in the order of the report. The module's name has "_" for "-".
STAGES = {
    "life": "Find the fatigue life that is used and left: life.csv.",
    "validate": "Set models against a load campaign: records.csv, capture_matrix.csv, ranking.csv.",
    "curves": "Solve the power and load curves: curves.csv.",
    "blade": "Reconstruct the blade from the scan: blade.csv.",
    "polars": "Predict each station's polar: polars/.",
    "controller": "Find the controller's set points from SCADA: controller.json.",
    "tower-loads": "Turn tower gauges into moments, thrust and torque: tower_loads.csv.",
    "study": "Change one cause of error at a time: study.csv.",
    "calibrate": "Fit the causes together to the measurements: calibration.json.",
    "deck": "Write an OpenFAST deck: deck/.",
    "modes": "Find the tower's modes, beside those measured: modes.csv.",
    "expand": "Sense fatigue loads at every height: del.csv.",
    "inflow": "Turn lidar into a wind file: inflow.bts.",
    "replay": "Set a simulation in that wind against measurements: replay.csv.",
}
