"""An answer that is printed as `--set` flags gives back the very settings, through a real shell."""

import json
import shutil
import subprocess
import sys

import pytest

from piscivore import InputError
from piscivore.study.reading.answering import as_flags, as_keyword, nested, parse_flags

AWKWARD = ["Length.In", "5% $HOME `x`", 'say "hi"!', "it's", "a=b, c: d", "null", "007", "Étang\\1", "#1 [x]"]


def settings_with(text):
    table = {"columns": {"length_mm": text}, "where": {text: [text]}, "ignore": [text]}
    return {"predators": {"lake trout (adult)": {"weight_at_age": {"fish": table}}}}


@pytest.mark.skipif(not shutil.which("sh"), reason="There is no sh.")
@pytest.mark.parametrize("text", AWKWARD)
def test_flags_survive_a_shell(text):
    flags = as_flags(settings_with(text))
    # cmd.exe and PowerShell act on these between double quotes.
    assert not set(flags) & set("%$`!")
    echo = f'"{sys.executable}" -S -c "import json, sys; print(json.dumps(sys.argv[1:]))" {flags}'
    words = json.loads(subprocess.run(["sh", "-c", echo], capture_output=True, check=True).stdout)
    assert set(words[::2]) == {"--set"}
    assert parse_flags(words[1::2]) == settings_with(text)


@pytest.mark.parametrize("text", AWKWARD)
def test_the_keyword_gives_back_the_settings(text):
    assert nested(eval(f"dict({as_keyword(settings_with(text))})")["set"]) == settings_with(text)


def test_the_answers_to_two_questions_add_up():
    flags = ["tagged.captures.ignore=[a]", "tagged.captures.ignore=b", "tagged.captures.units.weight_g=lb"]
    assert parse_flags(flags) == {"tagged": {"captures": {"ignore": ["a", "b"], "units": {"weight_g": "lb"}}}}


@pytest.mark.parametrize("text", ["area_ha", "=3", "a..b=1", "area_ha=[1"])
def test_a_malformed_flag_is_an_error(text):
    with pytest.raises(InputError, match="--set"):
        parse_flags([text])
