"""A well's pore pressure from its logs, and its calibration on measured points."""
