from assets.execute import execute_stage  # noqa: F401
