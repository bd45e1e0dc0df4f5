from assets.run import LakeRun  # noqa: F401
