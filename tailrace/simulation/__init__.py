"""A plant on its record: its days, calibration, dispatch and dependable capacity."""
