"""Time series: solvers' results, loggers' files, lidar and wind files."""
