"""Generation files matched to the catalog's plants and merged, with nothing counted twice."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.records.eia_codes import codes_not_in_use
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.generation import read_generation
from tailrace.sources.tabular import name_key

_PERIOD = ["plant_id", "year", "month"]
_SPLITS = pd.CategoricalDtype(["annual", "imputed", "unproven", "reported"], ordered=True)
#: What a file may call each plant besides its id: its name and its EIA codes.
Identities = Mapping[str, tuple[str, tuple[int, ...]]]


def ingest_generation(
    path: Path, name: str, owner: str, plants: Identities, options: ReadingOptions
) -> dict[str, pd.DataFrame]:
    """Read one file, and give each row its plant.

    Parameters
    ----------
    name
        The file's name in tables.
    owner
        The id or EIA code that the file or its folder is named for, for rows that name none.
    """
    record = read_generation(path, options)
    rows = record.rows
    if options.plant and len(rows.drop_duplicates(["plant", "eia_code"])) == 1:
        rows["plant"] = options.plant
    unnamed = (rows["plant"] == "") & rows["eia_code"].isna()
    if owner.isdecimal() and owner not in plants:
        rows["eia_code"] = rows["eia_code"].mask(unnamed, float(owner))
    else:
        rows["plant"] = rows["plant"].mask(unnamed, owner)
        if record.title_code and not _names_other_plant(owner, record.title_code, plants):
            rows["eia_code"] = rows["eia_code"].mask(unnamed, float(record.title_code))
    rows["plant_id"] = _plant_ids(rows, plants)
    unknown = rows[rows["plant_id"].isna()]
    sizes = unknown.groupby(["plant", "eia_code"], dropna=False, sort=False).size()
    labels = [f"{n} EIA {code:.0f}".strip() if code > 0 else n for n, code in sizes.index]
    counts = sizes.set_axis(labels)
    if len(unknown) == len(rows):
        raise _no_plant(path, labels, record.plant_headings, plants)
    left_out = counts.rename_axis("plant").rename("periods").reset_index()
    return {
        "raw_generation": _by_part(rows.dropna(subset="plant_id"), plants, path).assign(
            source_file=name
        ),
        "unmatched_generation": left_out.assign(source_file=name),
    }


def _names_other_plant(owner: str, code: int, plants: Identities) -> bool:
    """Say whether a file is named for a plant that lacks the code. The user's choice stands."""
    return any(
        name_key(owner) in (name_key(plant_id), name_key(name)) and code not in codes
        for plant_id, (name, codes) in plants.items()
    )


def _no_plant(
    path: Path, names: list[str], headings: tuple[str, ...], plants: Identities
) -> InputError:
    if headings:
        setting = f"columns.mwh = {json.dumps(' + '.join(headings))}"
        hint = setting_hint(path, setting)
        fix = f"Head each column for its plant or, if they are one plant's parts, {hint}"
    elif len(names) > 1:
        fix = f"Nor is any other of its {len(names):,} plants known; add those that are yours"
    else:
        fix = f"Name the file or a plant_id column for the plant, or {setting_hint(path, 'plant')}"
    return InputError(
        f"there is no plant {names[0]!r}; {suggest(names[0], plants)}. {fix}", file=path
    )


def _plant_ids(rows: pd.DataFrame, plants: Identities) -> pd.Series:
    """Match by id, else by an EIA code that one plant has, else by name if there is no code."""
    by_id = {name_key(plant_id): plant_id for plant_id in plants}
    by_code = _unshared([(code, id_) for id_, (_, codes) in plants.items() for code in codes])
    by_name = _unshared([(name_key(name), id_) for id_, (name, _) in plants.items()])
    codeless = {id_ for id_, (_, codes) in plants.items() if not codes}

    def match(written: str, code: float) -> str | None:
        named = by_id.get(name_key(written)) or by_name.get(name_key(written))
        if written in plants or np.isnan(code):
            return named
        # Plants in different states share names, so a name cannot overrule a code.
        return by_code.get(code) or (named if named in codeless else None)

    groups = rows.groupby(["plant", "eia_code"], dropna=False, sort=False).ngroup()
    firsts = rows.loc[~groups.duplicated(), ["plant", "eia_code"]]
    found = np.array([match(*pair) for pair in firsts.itertuples(index=False)], dtype=object)
    return pd.Series(found[groups], index=rows.index, dtype="str")


def _unshared(pairs: list[tuple[object, str]]) -> dict[object, str]:
    counts = Counter(key for key, _ in pairs)
    return {key: plant_id for key, plant_id in pairs if counts[key] == 1}


def _by_part(rows: pd.DataFrame, plants: Identities, path: Path) -> pd.DataFrame:
    """Keep a row's code only where it is one of a plant's several; other rows are whole plants."""
    key = [*_PERIOD, "eia_code"]
    distinct = rows.drop_duplicates([*key, "recorded_mwh"])
    if (twice := distinct.duplicated(key)).any():
        plant_id, year = distinct.loc[twice.idxmax(), ["plant_id", "year"]]
        raise InputError(f"gives {plant_id} in {year} twice, under two names", file=path)
    # A row without a code is the plant's total, to which its coded rows must not be added.
    has_total = distinct["eia_code"].isna().groupby([distinct[c] for c in _PERIOD], dropna=False)
    rows = distinct[distinct["eia_code"].isna() | ~has_total.transform("any")]
    parts = [(id_, c) for id_, (_, codes) in plants.items() if len(codes) > 1 for c in codes]
    is_part = pd.MultiIndex.from_frame(rows[["plant_id", "eia_code"]]).isin(parts)
    return _added(rows.assign(eia_code=rows["eia_code"].where(is_part)), key).reset_index()


def _added(rows: pd.DataFrame, key: list[str], **more: tuple[str, str]) -> pd.DataFrame:
    """Add up parts. The sum is as sure as its least sure part, and peaks no lower than any."""
    splits = rows["monthly_split"].astype(_SPLITS)
    sums = (
        rows.assign(monthly_split=splits)
        .groupby(key, dropna=False)
        .agg(
            recorded_mwh=("recorded_mwh", "sum"),
            monthly_split=("monthly_split", "min"),
            peak_mw=("peak_mw", "max"),
            **more,
        )
    )
    return sums.astype({"monthly_split": "str"})


def merge_generation(raw: pd.DataFrame, code_counts: Mapping[str, int]) -> dict[str, pd.DataFrame]:
    """Make one figure for each plant and month, or year where no month is known.

    Where files overlap the last in name order stands, so ``inputs/`` prevails over ``fetched/``.

    Parameters
    ----------
    code_counts
        How many EIA codes each plant has. A period that lacks one is set aside, as its sum would
        understate the plant, unless that code had been replaced or was yet to replace another.
    """
    latest = raw.sort_values("source_file").drop_duplicates([*_PERIOD, "eia_code"], keep="last")
    coded = latest["eia_code"].notna()
    parts = latest[coded].reset_index(drop=True).assign(unused=0)
    for _, own in parts.groupby("plant_id"):
        parts.loc[own.index, "unused"] = codes_not_in_use(own)
    sums = _added(
        parts,
        _PERIOD,
        source_file=("source_file", "max"),
        codes=("eia_code", "count"),
        unused=("unused", "max"),
    ).reset_index()
    whole = sums["codes"] + sums["unused"] == sums["plant_id"].map(code_counts)
    columns = [*_PERIOD, "recorded_mwh", "monthly_split", "peak_mw"]
    rows = pd.concat([latest[~coded], sums[whole]]).sort_values("source_file", kind="stable")
    rows = rows.drop_duplicates(_PERIOD, keep="last")
    short = sums[~whole].merge(rows[_PERIOD], how="left_anti", on=_PERIOD)
    has_months = rows.groupby(["plant_id", "year"])["month"].transform("count") > 0
    rows = rows[rows["month"].notna() | ~has_months.to_numpy()]
    return {
        "recorded_generation": rows[columns].sort_values(_PERIOD, ignore_index=True),
        "incomplete_generation": short[[*_PERIOD, "recorded_mwh", "source_file"]],
    }
