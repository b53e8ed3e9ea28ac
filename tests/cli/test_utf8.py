"""Results and messages are UTF-8, however long or odd the text that they quote."""

import json
import os

import pytest

import smacofss as ss
from support import EKMAN, ROOT, fit, refusal, refused, run
from support.shims import linux_only

# Whatever the limit, one of these has it fall inside a character.
LONG = ["x" * shift + "𠮷" * 700 for shift in range(2)]


def every_form(folder, *arguments):
    """The JSON result, once all three forms have been found to say the same."""
    for name in ("r.json", "r.bin", "r.dat"):
        run(*arguments, folder / name)
    result = json.loads((folder / "r.json").read_text("utf-8"))
    assert fit(folder / "r.bin", "--convert") == result == fit(folder / "r.dat", "--convert")
    assert list(ss.read_result(folder / "r.bin").warnings) == result["warnings"]
    (folder / "r.dat").read_text("utf-8")
    return result


@pytest.mark.parametrize("long", LONG, ids=len)
@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("id,a,b,{0}\np,1,2,u\nq,3,1,v\nr,0,7,w\ns,4,4,w\n", ["--metric=euclidean"]),
        ("id,a,b\n{0},1,2\n{0},3,1\nr,0,7\ns,4,4\n", ["--metric=euclidean"]),
        (",{0},b,c\n{0},0.1,3,4\nb,3,0,5\nc,4,5,0\n", []),
    ],
)
def test_warnings_cut_between_characters(tmp_path, long, content, options):
    (tmp_path / "input").write_text(content.format(long), "utf-8")
    warnings = " ".join(every_form(tmp_path, tmp_path / "input", *options)["warnings"])
    assert "𠮷..." in warnings
    assert "\\x" not in warnings


@pytest.mark.parametrize("long", LONG, ids=len)
@pytest.mark.parametrize(
    "content",
    [
        "smacofss data 1\nnobj 3\ntriangle\n3\n4 {0}\nend\n",
        ",{0},b,c\n{0},0,3,4\nb,3,0,5\nc,9,5,0\n",
        "{0},b,-1\nb,c,1\nc,d,1\n",
        "{0},b,1\nc,d,1\ne,f,2\ng,h,3\n",
    ],
)
def test_errors_cut_between_characters(tmp_path, long, content):
    message = refused(tmp_path, content.format(long))
    assert "𠮷..." in message
    assert "\\x" not in message


@pytest.mark.parametrize("long", LONG, ids=len)
def test_long_arguments_cut_between_characters(long):
    assert "\\x" not in refusal(long)
    assert "\\x" not in refusal(EKMAN, f"--{long}", status=2)


@linux_only
def test_paths_and_values_that_are_not_utf8(tmp_path):
    odd = tmp_path / os.fsdecode(b"caf\xe9")
    assert "caf\\xe9: cannot open" in refusal(odd)
    odd.write_text("".join(f"c{k}\n" for k in range(14)))
    result = every_form(tmp_path, EKMAN, "--labels", odd, "--missing", os.fsdecode(b"\xff"))
    assert result["settings"]["missing"] == "\\xff"
    run(EKMAN, odd, "--time-limit=0", status=75)
    assert odd.with_suffix(".partial").exists()


def test_an_older_result_with_a_cut_character_opens():
    result = fit(ROOT / "tests/data/formats/v1/cut_warning.bin", "--convert")
    assert result["labels"] == ["p", "q", "r", "s"]
    assert result["warnings"] == [f"column 4, {'語' * 26}\\xe8\\xaa holds text and is left out"]
