"""The business case of one of the owner's projects."""
