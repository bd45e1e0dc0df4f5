"""Where the ``tailrace`` command starts.

The command's own packages have names that many data projects use too. So it starts here, and makes
sure that they, not a user's, are the ones that it and its child processes import.
"""

import importlib
import importlib.util
import os
import sys
from pathlib import Path

_PACKAGES = ("pipelines", "assets", "schemas")
_INSTALLED_IN = Path(__file__).parents[1]


def _is_ours(package: str) -> bool:
    spec = importlib.util.find_spec(package)
    return bool(spec and spec.origin and Path(spec.origin).parents[1] == _INSTALLED_IN)


def main() -> None:
    if not all(map(_is_ours, _PACKAGES)):
        sys.path.insert(0, str(_INSTALLED_IN))
        paths = [str(_INSTALLED_IN), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    importlib.import_module("pipelines.cli").main()


if __name__ == "__main__":
    main()
