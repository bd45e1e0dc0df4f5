"""Real uprates, predicted and realised: ``python -m benchmarks.uprates``.

An uprate counts if EIA's nameplate rose by 5% or more between 2008 and 2013, which leaves recorded
generation on both sides, and if the plant has a daily record. The old plant is fitted to the years
known to precede the work, and both sizes are run on the flows of 2013-2014. The realised gain is
what was recorded then, less the old plant's energy.
"""

import numpy as np

from benchmarks.records import Case, national, simulated, table

_REPORTED = {2008: "mw_2008", 2010: "mw_2010", 2013: "mw_2013"}
_LEAST_RISE = 1.05


def main() -> None:
    nameplates = table("national/eia860_nameplate_by_year.csv").query("prime_mover == 'HY'")
    mw = nameplates.groupby("eia_code")[list(_REPORTED.values())].sum()
    mw = mw[mw.index.isin(table("national/matches.csv")["eia_code"]) & (mw["mw_2008"] > 0)]
    mw = mw[mw["mw_2013"] >= _LEAST_RISE * mw["mw_2008"]]
    print("| plant | MW | predicted GWh a year | realised | the old plant's P10-P90 about it |")
    for (plant, flows, generation), (early_mw, middle_mw, new_mw) in zip(
        national(mw.index), mw.to_numpy(), strict=True
    ):
        last_year, old_mw = (2010, middle_mw) if middle_mw < 1.01 * early_mw else (2008, early_mw)
        sizes = f"| {plant.name} | {old_mw:g} to {new_mw:g} |"
        unit = plant.units[0]
        unit = unit.model_copy(update={"capacity_kw": 1000 * old_mw / unit.count})
        before = generation[generation["year"] <= last_year]
        case = Case(plant.model_copy(update={"units": (unit,)}), flows, before)
        tables = simulated(case, increase_pct=100 * (new_mw / old_mw - 1))
        if "calibration_fits" not in tables:
            print(sizes, "no head, or too little generation, to fit | | |")
            continue
        old = tables["annual_energy"].query("year in (2013, 2014)").mean(numeric_only=True)
        added = tables["simulated_unit_years"].query("year in (2013, 2014) and increase_pct > 0")
        recorded_mwh = generation.query("year >= 2013")["recorded_mwh"].sum() / 2
        realised = recorded_mwh - old[["expected_mwh", "p90_mwh", "p10_mwh"]]
        gwh = np.append(added["energy_mwh"].mean(), realised) / 1000
        print(sizes, "{:.1f} | {:.1f} | {:.1f} to {:.1f} |".format(*gwh))


if __name__ == "__main__":
    main()
