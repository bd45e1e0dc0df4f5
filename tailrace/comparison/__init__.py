"""Saved plans, and what has changed between one of them, or a planner's sheet, and today's."""
