from pathlib import Path

from harmattan.cli.notices import print_notices
from harmattan.core.notices import Notes


def printed(capsys, **options):
    notes = Notes()
    notes.limit("standing", "Standing limit.")
    for at in range(5):
        notes.caution("short", f"Caution {at}. More about it.")
        notes.warn("doubt", f"Doubt {at}.")
    notes.infer("unit", "Taken as m/s.")
    print_notices(notes.notices, **options)
    return capsys.readouterr().err.splitlines()


def test_every_doubt_is_printed_and_three_cautions_not_yet_said(capsys):
    lines = printed(capsys, verbose=False, report=Path("index.html"), said=["", "Caution 0.\n"])
    assert lines[:-1] == [
        "note: Taken as m/s.",
        *(f"warning: Doubt {at}." for at in range(5)),
        *(f"warning: Caution {at}. More about it." for at in (1, 2, 3)),
    ]
    assert "3 more" in lines[-1] and "report" in lines[-1] and "warning:" not in lines[-1]


def test_without_a_report_the_last_line_names_the_flag_that_prints_all(capsys):
    assert "--verbose" in printed(capsys, verbose=False)[-1]
    lines = printed(capsys, verbose=True)
    assert len(lines) == 12 and lines[-1] == "warning: Standing limit."
