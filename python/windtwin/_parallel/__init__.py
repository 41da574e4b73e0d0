"""One parallel map, with threads, processes or a Dask cluster behind it."""

from windtwin._parallel._map import allow_forking, cores, keeping_refusals, parallel_map

__all__ = ["allow_forking", "cores", "keeping_refusals", "parallel_map"]
