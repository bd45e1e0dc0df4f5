"""An analyst's random work, done both in the warehouse and in a twin that Tailrace never opens."""

import random

import duckdb

#: For each kind of object: how to make one called {n}, how to change it, and how to try it out.
KINDS = {
    "table": (
        "CREATE TABLE {n} (x INT NOT NULL DEFAULT {v} CHECK (x > 0), y AS (x + 1), z TEXT); "
        "INSERT INTO {n} (z) VALUES ('a'), (NULL); "
        "COMMENT ON TABLE {n} IS 'Mine. Key: x.'; COMMENT ON COLUMN {n}.z IS 'it''s {v}'",
        "INSERT INTO {n} (x, z) VALUES ({v}, '')",
        ["FROM {n} ORDER BY ALL", "INSERT INTO {n} (x) VALUES (0)"],
    ),
    "indexed table": (
        "CREATE TABLE {n} AS SELECT {v} AS x; CREATE UNIQUE INDEX {i} ON {n} (x)",
        "INSERT INTO {n} SELECT max(x) + {v} FROM {n}",
        ["FROM {n} ORDER BY ALL", "INSERT INTO {n} FROM {n}"],
    ),
    "referenced table": (
        "CREATE TABLE {n} (x INT PRIMARY KEY); INSERT INTO {n} VALUES ({v}); "
        "CREATE TABLE {n}_child (x INT REFERENCES {n} (x)); INSERT INTO {n}_child VALUES ({v})",
        "INSERT INTO {n} SELECT max(x) + 1 FROM {n}",
        ["FROM {n}, {n}_child ORDER BY ALL", "INSERT INTO {n}_child VALUES (-1)"],
    ),
    "view": (
        "CREATE VIEW {n} AS SELECT {v} AS x, count(*) >= 0 AS y FROM plants; "
        "COMMENT ON VIEW {n} IS 'Mine'; CREATE VIEW {n}_over AS FROM {n}",
        "COMMENT ON COLUMN {n}.x IS '{v}'",
        ["FROM {n}", "FROM {n}_over"],
    ),
    "macro": (
        "CREATE MACRO {n}(x, y := {v}) AS x * y, (x, y, z) AS z; COMMENT ON MACRO {n} IS 'Mine'",
        "CREATE OR REPLACE MACRO {n}(x, y := {v}) AS x * y",
        ["SELECT {n}(2)", "SELECT {n}(1, 2, 3)"],
    ),
    "table macro": (
        "CREATE MACRO {n}(x := {v}) AS TABLE SELECT x, count(*) >= 0 FROM plants",
        "COMMENT ON MACRO TABLE {n} IS '{v}'",
        ["FROM {n}()"],
    ),
    "sequence": (
        "CREATE SEQUENCE {n} START {v}; CREATE TABLE {n}_ids (x INT DEFAULT nextval('{n}'))",
        "INSERT INTO {n}_ids DEFAULT VALUES",
        ["INSERT INTO {n}_ids DEFAULT VALUES; FROM {n}_ids ORDER BY ALL"],
    ),
    "type": (
        "CREATE TYPE {n} AS ENUM ('a', 'b{v}'); CREATE TABLE {n}_typed AS SELECT 'a'::{n} AS x",
        "COMMENT ON TYPE {n} IS '{v}'",
        ["SELECT enum_range(NULL::{n})", "FROM {n}_typed"],
    ),
    "trigger": (
        "CREATE TABLE {n} (x INT); CREATE TABLE {n}_log (x INT); CREATE TRIGGER {i} AFTER INSERT "
        "ON {n} FOR EACH STATEMENT INSERT INTO {n}_log VALUES ({v})",
        "INSERT INTO {n} VALUES ({v})",
        ["INSERT INTO {n} VALUES (1); FROM {n}_log"],
    ),
    "index on ours": (
        "CREATE INDEX {i} ON plants (plant_id)",
        "COMMENT ON INDEX {i} IS '{v}'",
        ["SELECT table_name FROM duckdb_indexes() WHERE index_name = '{i}'"],
    ),
}
_RELATIONS = ("table", "indexed table", "referenced table", "view")
_CATALOG = """
    SELECT * EXCLUDE database_name FROM (
        SELECT database_name, schema_name, table_name AS name, sql, comment FROM duckdb_tables()
        UNION SELECT database_name, schema_name, view_name, 'view', comment FROM duckdb_views()
        UNION SELECT database_name, schema_name, table_name, column_name || data_type, comment
              FROM duckdb_columns()
        UNION SELECT database_name, schema_name, index_name, sql, comment FROM duckdb_indexes()
        UNION SELECT database_name, schema_name, sequence_name, sql, comment FROM duckdb_sequences()
        UNION SELECT database_name, schema_name, type_name, 'type', comment FROM duckdb_types()
        UNION SELECT database_name, schema_name, function_name, macro_definition, comment
              FROM duckdb_functions()
    ) WHERE database_name = current_database() AND schema_name <> 'tailrace_own'
      AND (starts_with(name, 'made_') OR list_contains(?, name)) ORDER BY ALL
"""


class RandomWork:
    """`wanted` are names that Tailrace will need, which the first tables and views take."""

    def __init__(self, seed, wanted=(), kinds=tuple(KINDS)):
        self.chance, self.kinds, self.made = random.Random(seed), kinds, []
        self.wanted, self.unused = list(wanted), self.chance.sample(wanted, len(wanted))
        self.twin = duckdb.connect()
        self.twin.execute("CREATE TABLE plants (plant_id TEXT)")

    def make_one_of_each(self, ask):
        self._do(ask, "CREATE SCHEMA IF NOT EXISTS mine")
        for kind in self.chance.sample(self.kinds, len(self.kinds)):
            own = f"made_{len(self.made)}"
            name = self.chance.choice(["", "mine."]) + own
            if self.unused and kind in _RELATIONS:
                name = self.unused.pop()
            self.made.append((kind, {"n": name, "i": f"{own}_i"}))
            self._do(ask, KINDS[kind][0], **self.made[-1][1])

    def change_some(self, ask):
        for kind, names in self.chance.sample(self.made, self.chance.randint(1, len(self.made))):
            self._do(ask, KINDS[kind][1], **names)

    def assert_unchanged_in(self, path):
        with duckdb.connect(path) as connection:
            found, expected = self._observe(connection), self._observe(self.twin)
        assert found == expected, [e for e in found + expected if (e in found) != (e in expected)]

    def _do(self, ask, template, **names):
        statement = template.format(v=self.chance.randint(1, 999), **names)
        self.twin.execute(statement)
        ask(statement)

    def _observe(self, connection):
        names = [f"{name}{end}" for name in self.wanted for end in ("", "_child", "_over")]
        seen = connection.execute(_CATALOG, [names]).fetchall()
        for kind, names in self.made:
            for trial in (each.format(**names) for each in KINDS[kind][2]):
                try:
                    seen.append((trial, connection.execute(trial).fetchall()))
                except duckdb.Error as error:
                    seen.append((trial, type(error)))
        return seen
