"""OpenFAST and TurbSim both store a channel in 16 bits over its own range: packed = value × slope + offset."""

# Of the 65,535 steps that 16 bits hold, a range is spread over this many, which leaves room for rounding.
PACKED_RANGE = 65_000
