import io

import numpy as np
import pandas as pd
import pytest

from support import refusal, windtwin_command
from windtwin import InputError
from windtwin.fatigue import FileCounter


def fatigue(*arguments, code=0):
    done = windtwin_command("fatigue", *arguments)
    assert done.returncode == code, done.stderr
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def cosine(path, unit="kN-m", size=1.0, **others):
    time = np.arange(1201) / 20
    pd.DataFrame({"Time (s)": time, f"M [{unit}]": size * np.cos(2 * np.pi * time), **others}).to_csv(
        path, index=False
    )
    return path


def test_the_reference_records(shared):
    expected = pd.read_csv(shared / "records/expected_del.csv")
    channels = [word for name in expected["channel"].unique() for word in ("--channel", name)]
    table, _ = fatigue(shared / "records/*.outb", *channels, "--m", 4, "--m", 5, "--m", 10)
    table["file"] = table["file"].str.extract(r"(record_\d+\.outb)")
    both = expected.merge(table, on=["file", "channel", "m"], validate="1:1")
    assert len(both) == len(expected)
    np.testing.assert_allclose(both["del_y"], both["del_x"], rtol=1e-7)
    assert set(table["n_eq"]) == {600}


def test_hawc2s_own_example(shared):
    table, _ = fatigue(
        shared / "public/results/hawc2/test.sel", "--channel", 3, *(f"--m={m}" for m in (3, 4, 6, 8, 10, 12))
    )
    np.testing.assert_allclose(table["del"], [1.3611, 1.7652, 2.3784, 2.7914, 3.0838, 3.3018], atol=6e-5)
    assert set(table["n_eq"]) == {61}


def test_n_eq_is_the_records_own_and_units_are_never_mixed(tmp_path):
    files = (
        cosine(tmp_path / "a.csv"),
        cosine(tmp_path / "b.csv", "N-m", 1000),
        cosine(tmp_path / "c.csv", "m/s"),
    )
    table, told = fatigue(*files, "--channel", "M", "--gate", 1.5, code=2)
    np.testing.assert_allclose(table[["n_eq", "del"]], [[60, 2], [60, 2]])
    assert set(table["unit"]) == {"kN-m"}
    assert "c.csv" in told


def test_faults_are_named_and_the_rest_still_come_out(tmp_path):
    gappy = np.where(np.arange(1201) == 7, np.nan, np.arange(1201) % 2)
    (tmp_path / "cut.outb").write_bytes(b"\x02\x00\x05")
    good = cosine(tmp_path / "a.csv", **{"=still": 3.0, "gappy": gappy})
    table, told = fatigue(tmp_path / "cut.outb", tmp_path / "none*.csv", good, code=2)
    assert table[["channel", "del", "flag"]].fillna("").values.tolist() == [
        ["M", 2, ""],
        ["'=still", 0, "stuck"],
    ]
    for part in ("cut.outb: it is cut off", "none*.csv", "a.csv: channel 'gappy': sample 7 is NaN"):
        assert part in told
    assert len(fatigue(good, "--gaps", "join")[0]) == 3


def test_joined_files_show_their_slow_cycle(tmp_path):
    for name, values in (("a", "0,0\n1,1\n2,0"), ("b", "0,10\n1,11\n2,10")):
        (tmp_path / f"{name}.csv").write_text(f"time,x\n{values}\n")
    table, _ = fatigue(tmp_path / "*.csv", "--join", "--m", 1)
    assert table[["n_eq", "del"]].values.tolist() == [[4, 7 / 4]]


def test_missing_rows_do_not_dilute_the_load(tmp_path):
    rows = cosine(tmp_path / "a.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text("\n".join(rows[:201] + rows[801:]))
    assert "rows are missing after 9.95 s" in refusal("fatigue", tmp_path / "a.csv")
    assert fatigue(tmp_path / "a.csv", "--gaps", "join")[0]["del"][0] == pytest.approx(2)


def test_processes_give_what_one_thread_gives(tmp_path):
    for k in range(70):
        (tmp_path / f"{k:02d}.csv").write_text(
            "time,a\n0,0\n1,1\n2,x\n" if k == 33 else f"time,a\n0,0\n1,{k}\n2,0\n"
        )
    one, three = (windtwin_command("fatigue", tmp_path / "*.csv", "--threads", threads) for threads in (1, 3))
    assert (three.returncode, three.stdout) == (2, one.stdout)
    (fault,) = (line for line in three.stderr.splitlines() if line.startswith("error: "))
    assert "33.csv: line 4" in fault
    assert fault in one.stderr.splitlines()
    assert len(one.stdout.splitlines()) == 70


def test_a_notebook_gets_the_commands_table(tmp_path):
    files = [cosine(tmp_path / "a.csv"), cosine(tmp_path / "b.csv", "N-m", 1000)]
    printed, _ = fatigue(*files, "--m", 4, "--m", 10, "--skip", 20)
    table = FileCounter(channels="M", m=[4, 10], skip_s=20).table(files)
    pd.testing.assert_frame_equal(table, printed.assign(flag=""), check_dtype=False)
    np.testing.assert_allclose(table[["n_eq", "del"]], 4 * [[40, 2]])
    with pytest.raises(InputError, match="no channel 'N'"):
        FileCounter(channels=["N"]).table(files[0])
    with pytest.raises(InputError, match="residue"):
        FileCounter(residue="all")
