"""What to do at one plant."""

from tailrace.report import words
from tailrace.report.answer import lasting
from tailrace.report.blocks import Block, Section, Stat, Stats, Text
from tailrace.report.rows import Data, Row, Rows, ordered, values, where
from tailrace.report.words import usd
from tailrace.units import KW_PER_MW

_UNSIMULATED = {
    "published": "Energy is the 2010 study's figure, so no draw or scenario varies river flows.",
    "recorded": "Energy is what the plant has recorded. An uprate needs a record of its flows.",
}


def leading_option(data: Data) -> Row | None:
    """Pick the option to discuss: the best that is funded or to study, or else the closest."""
    options = data["options"]
    candidates = (
        _among(options, data["funded"])
        or _among(options, data["to_study"])
        or ordered(where(options, verdict="fund"), "npv_mean_usd", descending=True)
        or ordered(options, "bcr", descending=True)
    )
    return candidates[0] if candidates else None


def _among(options: Rows, chosen: Rows) -> Rows:
    names = values(chosen, "option")
    return ordered([o for o in options if o["option"] in names], "npv_mean_usd", descending=True)


def answer_section(plant: Row, option: Row | None, data: Data) -> Section:
    blocks: list[Block] = [_stats(plant, data)]
    if option is None:
        return Section("No investment was valued", blocks, answer=True)
    funded, to_study = (_among(data["options"], data[key]) for key in ("funded", "to_study"))
    if funded:
        title = f"In the plan: {_names(funded)}"
    elif to_study:
        title = f"Study first: {_names(to_study)}"
    elif option["verdict"] == "fund":
        title = "An investment is fit to fund here, but the fleet's plan chooses others"
    else:
        title = "Nothing to fund here"
    discussed = [*(funded + to_study or [option]), *where(data["options"], is_project=True)]
    for row in {row["option"]: row for row in discussed}.values():
        lead = f"{words.work(row)}: {words.VERDICTS[row['verdict']]}."
        blocks.append(Text(_case(row), lead))
    if flips := _reversals(option, data["scenarios"]):
        blocks.append(Text(flips, "It depends on the scenario."))
    if text := _UNSIMULATED.get(option["energy_basis"]):
        blocks.append(Text(text, "Not simulated."))
    elif not option["hydrology_varied"]:
        blocks.append(Text("The ranges leave out wet and dry years.", "Flows were not varied."))
    return Section(title, blocks, answer=True)


def _names(options: Rows) -> str:
    return "; ".join(words.in_sentence(words.work(row)) for row in options)


def _stats(plant: Row, data: Data) -> Stats:
    stats = [Stat("Capacity", f"{words.about(plant['capacity_kw'] / KW_PER_MW)} MW", "nameplate")]
    for energy in data["energy"]:
        generation = f"{words.about(energy['existing_mwh'] / words.MWH_PER_GWH)} GWh"
        stats += [
            Stat("Energy", generation, f"a year, {energy['energy_basis']}"),
            Stat("Capacity factor", f"{energy['capacity_factor']:.0%}", "of the modelled units"),
        ]
    if plant["rating"]:
        stats.append(Stat("Data rating", str(plant["rating"]), words.RATINGS[plant["rating"]]))
    for fit in data["fit"]:
        error = f"{words.tenths(fit['validation_error_pct'])}%"
        stats.append(Stat("Model error", error, "on years not fitted"))
    return Stats(stats)


def _case(option: Row) -> str:
    low, high = (words.thousands(option[f"gained_{end}_mwh"]) for end in ("p10", "p90"))
    cost = "is quoted at" if option["cost_basis"] == "quote" else "would cost about"
    sentences = [
        option["reason"],
        f"It {cost} {usd(option['capital_usd'])}, enters service in {option['online_year']}, and "
        f"gains {low} to {high} GWh a year.",
    ]
    chance = words.chance(option["chance_bcr_above_1"])
    npv = f"{_npv(option)}, and the chance that it pays is {chance}"
    if option["lasting_npv_mean_usd"] is None:
        sentences.append(f"Its {npv}.")
    else:
        sentences += [
            f"If the old parts last, its {_npv(lasting(option))}.",
            "They have no condition score, so the rest of this page takes their rates of failure "
            f"from estimates. On those, its {npv}.",
        ]
    if option["owner_npv_usd"] is not None:
        sentences.append(f"The owner's central NPV after tax is {usd(option['owner_npv_usd'])}.")
    if option["owner_note"]:
        sentences.append(option["owner_note"])
    if option["measurement"]:
        worth = usd(option["information_usd"])
        sentences.append(f"It is worth up to {worth} to get {option['measurement']}.")
    if option["break_even_capital_usd"] > 0:
        sentences.append(f"It breaks even at a cost of {usd(option['break_even_capital_usd'])}.")
    else:
        sentences.append("It would not pay even if it cost nothing to build.")
    return " ".join(sentences)


def _npv(option: Row) -> str:
    mean, low, high = (usd(option[f"npv_{each}_usd"]) for each in ("mean", "p10", "p90"))
    return f"mean NPV is {mean}; eight times in ten it falls between {low} and {high}"


def _reversals(option: Row, options: Rows) -> str:
    """Name the scenarios under which the option has another verdict, if there are any."""
    others = [
        f"{words.VERDICTS[row['verdict']]} under {row['scenario']}"
        for row in where(options, option=option["option"])
        if row["verdict"] != option["verdict"]
    ]
    return f"The same work is {words.listed(others)}." if others else ""
