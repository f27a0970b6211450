"""All that a user has given on the page for one study, as it is kept in the study's folder."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from piscivore.present.tables.csv_output import write_text
from piscivore.run.app.uploads import safe_path

FORM = Path("app", "form.json")
# A form may come in a zip file from anyone, so the paths in it are made safe as it is read.
SafePath = Annotated[str, AfterValidator(safe_path)]


class Slot(NamedTuple):
    """Which box or field is meant: its fish's key, and the option of `init` that it stands for."""

    fish: int
    option: str

    def folder(self, study: Path) -> Path:
        """Return the folder in which the box's uploads are kept."""
        return study / "uploads" / (f"{self.option}_{self.fish + 1}" if self.fish else self.option)


class Choice(BaseModel):
    """One answer to a question, and the settings of the study file that it stands for."""

    words: str
    changes: dict[str, Any]


class Question(BaseModel):
    """A question about the file in a box."""

    option: str
    words: str
    choices: list[Choice]
    chosen: int | None = None
    """The place of the user's answer or, in a question that need not be answered, of the one that holds."""


class Box(BaseModel):
    """The files in one box, and how the user said to read them."""

    names: list[SafePath] = []
    layout: dict[str, Any] = {}
    """Settings of the table, such as `sheet` and `columns`."""
    design: SafePath | None = None
    """Which design or log of an FB4 folder is meant."""


class Fish(BaseModel):
    """What was given for one predator. The first also has what is of the whole water."""

    species: str = "largemouth bass"
    own_name: str = ""
    """The name of a fish that only borrows the parameters of `species`."""
    numbers: dict[str, str] = {}
    """The text of each field, as it was typed."""
    boxes: dict[str, Box] = {}
    answers: list[Question] = []
    """In the order in which they were given."""

    def answer(self, question: Question, chosen: int) -> None:
        """Keep an answer. Changing an earlier one takes back the later ones, which may rest on it."""
        asked = [(answer.option, answer.words) for answer in self.answers]
        if (question.option, question.words) in asked:
            del self.answers[asked.index((question.option, question.words)) :]
        self.answers.append(question.model_copy(update={"chosen": chosen}))

    def forget_answers(self, option: str) -> None:
        """Take back the answers that were about the files of this box."""
        # Which logger serves which site is asked of the captures.
        about = (option, "captures") if option == "temperature" else (option,)
        self.answers = [answer for answer in self.answers if answer.option not in about]


class Form(BaseModel):
    """The page's form for one study."""

    title: str = ""
    question: Literal["fish", "captures", "weight", "from_fb4"] = "fish"
    """The option of `init` that asks the question."""
    fish: dict[int, Fish] = Field(default_factory=lambda: {0: Fish()})
    """The predators, by keys that stay as others are added and removed. The first has the key 0."""
    typed: dict[str, list[dict[str, str]]] = {}
    """The rows of each table that was typed, by its option."""

    def box(self, slot: Slot) -> Box:
        """Return the box in this slot, which is empty if it has not been used."""
        return self.fish.get(slot.fish, Fish()).boxes.get(slot.option, Box())


def read_form(folder: Path) -> Form | None:
    """Return the form in a study's folder, or None if it has none that can be used."""
    try:
        form = Form.model_validate_json((folder / FORM).read_bytes())
    except (OSError, ValidationError):
        return None
    return form if 0 in form.fish else None


class KeptForm:
    """A study's form, which is saved at each change. The page's controls and its checker share it."""

    def __init__(self, folder: Path) -> None:
        """Read the folder's form, or start an empty one."""
        self.folder = folder
        self.fault = ""
        """Why the last change could not be saved, if it could not."""
        self._lock = threading.RLock()
        self._is_changed_elsewhere = False
        self._form = self._saved = read_form(folder) or Form()

    @property
    def form(self) -> Form:
        """Return the form as it is now. It is never changed in place, so it can be read at leisure."""
        return self._form

    @contextmanager
    def changing(self) -> Iterator[Form]:
        """Give a copy of the form to change, and then make that the form and save it."""
        with self._lock:
            self._read_again()
            form = self._form.model_copy(deep=True)
            yield form
            self._form = Form.model_validate_json(form.model_dump_json())  # as it will be read back
            try:
                write_text(self._form.model_dump_json(indent=1), self.folder / FORM)
            except OSError as error:
                self.fault = f"Your last change could not be saved in the study's folder: {error.strerror}."
            else:
                self._saved, self.fault = self._form, ""

    def take_changes_from_elsewhere(self) -> bool:
        """Take up what other pages have saved, and return whether any has since this was last asked."""
        with self._lock:
            self._read_again()
            is_changed, self._is_changed_elsewhere = self._is_changed_elsewhere, False
            return is_changed

    def _read_again(self) -> None:
        """Take up the saved form if another page has changed it."""
        saved = read_form(self.folder)
        if saved is not None and saved != self._saved:
            self._form = self._saved = saved
            self._is_changed_elsewhere = True
