"""`piscivore species`: list the species at hand, and fetch those of Fish Bioenergetics 4."""

import sys
from textwrap import fill

from piscivore.present.words.wording import count
from piscivore.study.species import ADDRESS, FETCH, cache_path, fetch_table, fetched_table, species_at_hand


def run_species(word: str | None) -> int:
    """Print each species that matches, with its life stage, source and cautions."""
    found = species_at_hand(word or "")
    for one in found.to_dict("records"):
        about = [one["scientific_name"], f"life stage: {one['life_stage'] or 'not stated'}", one["source"]]
        print(f"{one['name']}  [{'Piscivore' if one['shipped'] else 'FB4'}]")
        for line in ("; ".join(about), one["cautions"] and f"Caution: {one['cautions']}"):
            if line:
                print(fill(line, 100, initial_indent="    ", subsequent_indent="    "))
    matching = f" for '{word}'" if word else ""
    if len(found):
        print(f"\n{count(len(found), 'model')}{matching}. Give a name as it stands before the [brackets].")
    else:
        print(f"There is no model{matching}. `piscivore species` lists them all.")
    if not fetched_table():
        print(f"For the 105 models of Fish Bioenergetics 4 (FB4), run {FETCH} once.")
    return 0


def run_fetch(source: str | None) -> int:
    """Get FB4's table into the cache. Gives 1 if it cannot be reached; raises InputError for another file."""
    had_it = fetched_table()
    try:
        fetch_table(source or ADDRESS)
    except OSError as error:
        print(
            f"FB4's table could not be fetched from {source or ADDRESS} into {cache_path().parent}, and "
            f"nothing was kept.\nThe reason: {error}\nWithout a connection, name the Parameters_official.csv "
            "of an FB4 folder: piscivore species fetch --from FILE",
            file=sys.stderr,
        )
        return 1
    print(f"FB4's table is {'already' if had_it else 'now'} in {cache_path()}.")
    print("Its 105 models work by name; `piscivore species WORD` searches them.")
    print("Cite Deslauriers et al. 2017 (Fisheries 42:586-596), and the source of the model that you use.")
    return 0
