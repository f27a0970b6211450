"""`piscivore species`: list the species at hand, and fetch those of Fish Bioenergetics 4."""

import sys
from textwrap import fill

from piscivore.present.words.wording import count
from piscivore.study.species import instead_of, species_at_hand
from piscivore.study.species_cache import ADDRESS, FETCH, cache_path, fetch_table, fetched_table


def run_species(word: str | None) -> int:
    """Print each species that matches the word, with its life stage, source and cautions, and return 0."""
    found = species_at_hand(word or "")
    for row in found.to_dict("records"):
        about = [row["scientific_name"], f"life stage: {row['life_stage'] or 'not stated'}", row["source"]]
        print(f"{row['name']}  [{'Piscivore' if row['shipped'] else 'FB4'}]")
        _print_indented("; ".join(about))
        if row["cautions"]:
            _print_indented(f"Caution: {row['cautions']}")
    matching = f" for '{word}'" if word else ""
    if len(found):
        print(f"\n{count(len(found), 'model')}{matching}. Give a name as it stands before the [brackets].")
    else:
        print(f"There is no model{matching}. `piscivore species` lists them all.")
        if advice := instead_of(word or ""):
            print(advice)
    if not fetched_table():
        print(f"For the 105 models of Fish Bioenergetics 4 (FB4), run {FETCH} once.")
    return 0


def _print_indented(text: str) -> None:
    """Print the text as an indented paragraph."""
    print(fill(text, width=100, initial_indent="    ", subsequent_indent="    "))


def run_fetch(source: str | None) -> int:
    """Fetch FB4's table into the cache, and return 0, or 1 if it cannot be reached.

    `source` is an address or a file to use in place of FB4's own address. Raises InputError if it holds
    anything but that table.
    """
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
