"""Publishing the lake to DuckDB: only what changed, in one step."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path

import duckdb
import pandas as pd

from assets.cache.digests import digest
from assets.cache.run import LakeRun
from assets.publishing import history
from assets.publishing.journal import Journal
from assets.publishing.lineage import lineage_tables
from assets.publishing.loading import create_views, file_version, load
from assets.publishing.record import Published
from assets.publishing.upgrade import upgrade_notices
from schemas.checks import validate
from tailrace.home import FORMAT_VERSION
from tailrace.tables import all_tables, all_views
from tailrace.tables.arrow import to_arrow
from tailrace.tables.declare import Table
from tailrace.tables.runs import RESULT_HISTORY, RUN_LOG
from tailrace.warehouse.analysts import indexes_lifted, rebind_views
from tailrace.warehouse.files import connect, damage_in, literal
from tailrace.warehouse.ours import (
    Place,
    choose_places,
    clear,
    published_in,
    relations,
    write_record,
)
from tailrace.warehouse.swap import next_warehouse

#: Past this DuckDB spills to disk, which keeps a national fleet within a laptop's memory.
_MEMORY_LIMIT = "512MB"
_MOST_THREADS = 4


def publish(
    run: LakeRun, run_id: str, started_at: datetime, log: pd.DataFrame, threads: int = 1
) -> list[str]:
    """Bring the warehouse up to date, and return what the user should be told about it."""
    run.begin(None)
    run_log = Journal(run.home.lake, RUN_LOG, "run_id")
    results = Journal(run.home.lake, RESULT_HISTORY, history.ENTRY_SQL)
    earlier_runs = run_log.entries
    run_log.write(run_id, log)
    earlier_format = run.home.stored_format()
    replace = partial(_replace_warehouse, run, run_log, results, started_at, threads)
    try:
        try:
            notices = replace()
        except duckdb.Error:
            if not (damage := damage_in(run.home)):
                raise
            notices = replace(damage)
    except BaseException:
        if earlier_format < FORMAT_VERSION:
            run_log.keep_only(earlier_runs)  # The earlier release cannot load today's columns.
        raise
    if earlier_format < FORMAT_VERSION:
        notices += upgrade_notices(run, earlier_format)
        run.home.mark_current()
    return notices


def _replace_warehouse(
    run: LakeRun,
    run_log: Journal,
    results: Journal,
    started_at: datetime,
    threads: int,
    damage: str = "",
) -> list[str]:
    last = Published.load(run.home)
    declarations = digest([repr(each) for each in (*all_tables().values(), *all_views().values())])
    names = [*(name for name, table in all_tables().items() if table.published), *all_views()]
    with next_warehouse(run.home, damage=damage) as draft:
        connection = draft.connection
        connection.execute(f"SET memory_limit = {literal(_MEMORY_LIMIT)}")
        connection.execute("SET wal_autocheckpoint = '1TB'")  # The one at the end is enough.
        untouched = draft.source_checksum and draft.source_checksum == last.checksum
        before = (
            last.versions
            if untouched and last.objects and declarations == last.declarations
            else {}
        )
        ours = published_in(connection, last.objects, last.names if untouched else ())
        for journal in (run_log, results):
            journal.restore(connection, ours)
        if draft.superseded:
            with connect(draft.superseded) as newer:
                for journal in (run_log, results):
                    journal.restore(newer, published_in(newer, last.objects))
        history.record_results(run, results, started_at)

        theirs = relations(connection).keys() - ours.keys()
        places = choose_places(names, ours, theirs)
        with indexes_lifted(connection, ours, draft.notices):
            if not before:
                clear(connection, ours, places.values())
            versions = _update(connection, run, (run_log, results), places, before, threads)
        objects = last.objects
        if not before:
            connection.begin()
            create_views(connection, places, theirs)
            objects = write_record(connection, theirs)
            connection.commit()
        if draft.superseded or declarations != last.declarations:
            rebind_views(connection, theirs)
    Published(draft.checksum, declarations, names, objects, versions).save(run.home)
    return draft.notices + [
        f"{name} in the warehouse is yours, or one that you altered, so it was left as it is. "
        f"Tailrace's is {'.'.join(place)}."
        for name, place in places.items()
        if Place.usual(name) in theirs
    ]


def _update(
    connection: duckdb.DuckDBPyConnection,
    run: LakeRun,
    journals: Sequence[Journal],
    places: dict[str, Place],
    before: dict[str, list[str]],
    threads: int,
) -> dict[str, list[str]]:
    """Rewrite what differs from `before`, and return the version of each file now published."""
    files = {table: _files(run, table) for table in all_tables().values() if table.published}
    files |= {journal.table: {path.name: path for path in journal.files} for journal in journals}
    versions = {table.name: list(paths) for table, paths in files.items()}

    changed: deque[Table | None] = deque(t for t in files if before.get(t.name) != versions[t.name])

    def load_some(cursor: duckdb.DuckDBPyConnection) -> None:
        with cursor:
            cursor.begin()
            for table in iter(changed.popleft, None):
                load(cursor, table, places[table.name], files[table], before.get(table.name))
            cursor.commit()

    # DuckDB spreads a large table over the cores by itself, but not a hundred small ones.
    cursors = [connection.cursor() for _ in range(min(threads, _MOST_THREADS))]
    changed.extend([None] * len(cursors))
    with ThreadPoolExecutor(len(cursors)) as pool:
        list(pool.map(load_some, cursors))

    parts = [part for stage in run.stages for part in run.lake.manifest(stage.name).values()]
    versions["_lineage"] = [digest([(part.fingerprint, part.error) for part in parts])]
    if before.get("_lineage") != versions["_lineage"]:
        for table, frame in lineage_tables(run).items():
            validate(table, rows := to_arrow(table, frame))
            connection.execute(f"TRUNCATE {places[table.name].sql}")
            connection.from_arrow(rows).insert_into(".".join(places[table.name]))
    return versions


def _files(run: LakeRun, table: Table) -> dict[str, Path]:
    return {
        file_version(part.files[table.name][0], part.plant_id): run.lake.path(table.name, name)
        for name, part in run.parts(table).items()
    }
