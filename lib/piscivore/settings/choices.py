"""Settings of which only one may be given."""

from piscivore.files.section import Section


def one_of(section: Section, *settings: str, required: bool = True) -> None:
    given = [name for name in settings if getattr(section, name)]
    if len(given) > 1:
        raise ValueError(
            f"{' and '.join(given)} are both given. Keep one; in a scenario, set the other to null."
        )
    if required and not given:
        raise ValueError(f"Something is missing. Give one of {', '.join(settings)}.")
