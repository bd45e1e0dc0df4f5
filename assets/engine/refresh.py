from assets.refresh import refreshing  # noqa: F401
