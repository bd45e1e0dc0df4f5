"""Where each file of the report goes, from its folder."""

import hashlib
from dataclasses import dataclass, field

from tailrace.config import check_id

INDEX = "index.html"
WORKBOOK = "tailrace.xlsx"


def page_path(folder: str, id_: str) -> str:
    """Return the page of a plant, project, study or scenario. An unfit id is digested."""
    try:
        return f"{folder}/{check_id(id_)}.html"
    except ValueError:
        return f"{folder}/_{hashlib.sha256(id_.encode()).hexdigest()[:16]}.html"


@dataclass(frozen=True)
class Place:
    """Where one scenario's pages are. The headline scenario's are at the top of the report."""

    scenario: str
    headline: bool
    #: Whether its fleet page lists any study.
    has_studies: bool
    #: The plant pages that it has. A link to any other leads to the headline scenario's.
    plant_pages: frozenset[str] = field(repr=False)

    @property
    def fleet_page(self) -> str:
        return INDEX if self.headline else page_path("scenarios", self.scenario)

    @property
    def folder(self) -> str:
        return "" if self.headline else self.fleet_page.removesuffix(".html") + "/"

    def keep(self, path: str) -> str:
        """Turn a link to a plant's page into one to this scenario's page of that plant."""
        return self.folder + path if path in self.plant_pages else path
