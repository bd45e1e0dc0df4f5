"""What ``tailrace plants`` and ``tailrace add`` do, and print."""

import sys
from collections.abc import Sequence
from datetime import date

import tomli

from pipelines import console
from tailrace.config import parse
from tailrace.errors import InputError, TailraceError
from tailrace.export import write_csv
from tailrace.home import Home
from tailrace.plants.catalog import bundled_ids, load_catalog, plant_files
from tailrace.plants.inventory import search
from tailrace.plants.inventory.draft import Draft
from tailrace.plants.inventory.places import state_code
from tailrace.plants.inventory.plant_file import bundled_plant_file, plant_file
from tailrace.plants.inventory.search import Listing
from tailrace.plants.plant import Plant
from tailrace.settings import load_settings
from tailrace.sources.inventory.folder import read_inventory

_ROWS_SHOWN = 50
_COLUMNS = ("eia_code", "name", "state", "operator", "capacity_mw", "river", "plant_id", "added")


class Fleet:
    """The plants that a home folder has, and those that it could be given."""

    def __init__(self, home: Home, *, fetch: bool) -> None:
        home.check_format()
        self._home, settings = home, load_settings(home.settings_file)
        if fetch:
            from tailrace.fetch.inventory import fetch_inventory

            home.prepare()
            with console.progress() as progress, home.writing():
                problems = fetch_inventory(home, settings.fetch, date.today(), progress)
            for problem in problems:
                console.warn(problem)
        self._inventory = read_inventory(home, settings.reading)
        for note in self._inventory.notes:
            console.warn(note)
        self._folder = home.inputs / "plants"
        self._added = {*plant_files(self._folder), *(bundled_ids() if settings.bundled else ())}
        # A bundled plant whose override is bad still has its EIA code, and is not added again.
        plants = load_catalog()[0] | load_catalog(self._folder, with_bundled=False)[0]
        self._listings = search.listings(self._inventory.entries, plants, bundled_ids())

    def show(self, text: str, states: Sequence[str], operators: Sequence[str], csv: bool) -> None:
        """Print the plants that fit, largest first."""
        found = search.matching(self._narrowed(states, operators), text)
        rows = [
            (
                ", ".join(map(str, one.eia_codes)),
                *(one.get(name) for name in ("name", "state", "operator")),
                round(one.capacity_mw, 5),
                one.get("river"),
                one.id,
                "yes" if one.id in self._added else "no",
            )
            for one in sorted(found, key=lambda one: -one.capacity_mw)
        ]
        if csv:
            write_csv(sys.stdout, _COLUMNS, rows)
        elif rows:
            console.show_table(_COLUMNS, rows[:_ROWS_SHOWN])
            if len(rows) > _ROWS_SHOWN:
                console.warn(f"these are the largest of {len(rows):,}; --csv prints them all.")
        else:
            console.say("No plant fits.")
        if not self._inventory.entries:
            console.warn(f"only the catalog was searched, as {self._no_inventory()}.")

    def add(
        self, names: Sequence[str], states: Sequence[str], operators: Sequence[str]
    ) -> list[str]:
        """Write the file of each plant that has none, and return what went wrong with any."""
        chosen, problems = self._chosen(names, states, operators)
        if chosen:
            self._home.prepare()
        written = {}
        for listing in (one for one in chosen if one.id not in self._added):
            try:
                draft = self._draft(listing)
            except InputError as error:
                problems.append(str(error))
                continue
            if self._home.write_new(self._folder / f"{listing.id}.toml", draft.toml()):
                written[listing.id] = draft
        self._report(chosen, written)
        return problems

    def _narrowed(self, states: Sequence[str], operators: Sequence[str]) -> list[Listing]:
        return search.narrowed(self._listings, [*map(state_code, states)], operators)

    def _no_inventory(self) -> str:
        return (
            "there is no inventory here: add --fetch, or put EIA-860 or ORNL's Existing "
            f"Hydropower Assets in {self._home.inputs / 'inventory'}"
        )

    def _chosen(
        self, names: Sequence[str], states: Sequence[str], operators: Sequence[str]
    ) -> tuple[list[Listing], list[str]]:
        found, known = self._narrowed(states, operators), bool(self._inventory.entries)
        if not known and not names:
            raise TailraceError(self._no_inventory())
        if not found:
            raise TailraceError("no plant has that state and operator; try `tailrace plants`")
        if not names:
            listed = [one for one in found if one.entry]
            whole_country = not states and not operators
            coded = [one for one in listed if one.eia_codes or not whole_country]
            if left := len(listed) - len(coded):
                console.warn(f"{left:,} small plants have no EIA code: add them by name or state.")
            return coded, []
        chosen, problems = {}, []
        for name in search.one_name_each(found, names):
            try:
                listing = search.the_one(found, name)
                chosen[listing.id] = listing
            except InputError as error:
                problems.append(str(error))
        return [*chosen.values()], problems + (
            [] if known or not problems else [self._no_inventory()]
        )

    def _draft(self, listing: Listing) -> Draft:
        from tailrace.sources.agencies.corps import cwms_series, dataquery_series

        year, entry = date.today().year, listing.entry
        if listing.plant:
            return bundled_plant_file(listing.plant, entry, year)
        assert entry, "a listing is of the catalog or of the inventory"
        code = entry.eia_code or 0
        draft = plant_file(entry, dataquery_series(code) or cwms_series(code), year)
        parse(Plant, tomli.loads(draft.toml()), f"{listing}, as the inventory has it")
        return draft

    def _report(self, chosen: Sequence[Listing], written: dict[str, Draft]) -> None:
        kept = [one.id for one in chosen if one.id in self._added]
        rows = [
            (f"{one.id}.toml", str(one), ", ".join(written[one.id].gaps))
            for one in chosen
            if one.id in written
        ]
        if 0 < len(rows) <= _ROWS_SHOWN:
            console.show_table(("file", "plant", "to check or fill in"), rows)
        if kept:
            some = ", ".join(kept[:10]) + (f" and {len(kept) - 10:,} more" if kept[10:] else "")
            console.say(f"Already in this home, and left as they are: {some}.")
        if rows:
            mw = sum(one.capacity_mw for one in chosen if one.id in written)
            files = "1 plant file" if len(rows) == 1 else f"{len(rows):,} plant files"
            console.say(f"Wrote {files} ({mw:,.6g} MW) in {self._folder}")
            if self._inventory.citations:
                console.say(f"From {'; '.join(self._inventory.citations)}.")
            console.say(
                "Next: `tailrace run --fetch`, or bring your own records and `tailrace run`."
            )
            if not (self._home.settings_file.exists() or self._home.warehouse.exists()):
                console.warn("the bundled plants will be run too; `tailrace init` leaves them out.")
