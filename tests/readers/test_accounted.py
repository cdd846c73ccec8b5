"""All that a file holds is understood, or the user is told. The files are synthetic."""

import pytest

import mgfast as mg

from readers.writers import no_warning
from support import run

LOADS = [1.5, 6.25, -4.5, 3.75, -2.25, 5.5, -3.0, 2.5]


def rows(separator=","):
    return "".join(f"{place / 2}{separator}{load}\n" for place, load in enumerate(LOADS))


@pytest.mark.parametrize(
    ("header", "page", "second"),
    [
        ("时间（s）,应力（ksi）", "gbk", 43.0922),
        ("时间（s）,载荷（kN）", "gbk", 6250),
        ("时间(秒),轴向力(千牛)", "gbk", 6250),
        ("時間（s）,應變（％）", "big5", 0.0625),
        ("時間,負荷(kN)", "big5", 6250),
        ('"時間","試験力（kN）"', "cp932", 6250),
        ("시간(s),하중(kN)", "cp949", 6250),
        ("Время,Сила (кН)", "cp1251", 6250),
        ("Time (s),応力 (kPa)", "cp932", 0.00625),
        ("t,Сила (кН)", "cp866", 6250),
        ("Čas,Napětí (kPa)", "cp1250", 0.00625),
        ("Zaman,Ağırlık (kN)", "cp1254", 6250),
        ("Zeit,Größe (kN)", "cp1252", 6250),
        ("t,Força (kN)", "cp1252", 6250),
        ("t,Deformação (‰)", "cp1252", 0.00625),
        ("t,Prüfkraft (N/mm²)", "cp850", 6.25),
        ("t,Déformation (‰)", "mac_roman", 0.00625),
    ],
)
def test_a_short_header_in_a_legacy_code_page(saved, header, page, second):
    name = header.split(",")[1].strip('"')
    with no_warning():
        assert mg.read_history(saved(f"{header}\n{rows()}", page), name)[1] == pytest.approx(second)


@pytest.mark.parametrize(
    ("header", "second"),
    [("荷重kN", 6250), ("应力MPa", 6.25), ("ひずみ%", 0.0625), ('"Нагрузка, кгс"', 61.2916)],
)
def test_a_unit_that_is_joined_on_or_foreign(saved, header, second):
    with no_warning():
        assert mg.read_history(saved(f"t,{header}\n{rows()}"))[1] == pytest.approx(second, rel=1e-5)


@pytest.mark.parametrize(
    "header",
    [
        *("ゲージA μ", "荷重トン", "载荷吨", "하중 톤", "Усилие кг", "Δύναμη τον", "Fz, Mp"),
        *("Load hN", "Fz_kgs", "Gauge uS", "Kuvvet, ton", "Effort en décanewtons", "Fz [sn] left"),
        *("Fz ㎏", "P mbar", "Pull ozf", "Force / sthène"),
    ],
)
def test_anything_that_may_be_a_unit_is_a_warning(saved, header):
    with pytest.warns(mg.FatigueWarning, match="unit"):
        assert mg.read_history(saved(f"t;{header}\n{rows(';')}"))[1] == 6.25


@pytest.mark.parametrize(
    "header",
    [
        *("Fz", "CH1", "Gauge 3", "Force, left", "Fz_RR", "stress_xx", "SG(2)", "荷重", "Нагрузка"),
        *("FDO_54xLoc_sh", "Plate 100x10", "Fx10", "Gauge 1/2", "Front axle load", "σ", "x1"),
        *("Stress, nominal", "Stress bar 1", "Stress SG 1E1"),
    ],
)
def test_a_plain_name_is_none(saved, header):
    with no_warning():
        assert mg.read_history(saved(f"t;{header}\n{rows(';')}"))[1] == 6.25


@pytest.mark.parametrize(
    "header",
    [
        *("Force x1000 (N)", "Force (N) ×10³", "Force*0.1 (N)", "Force/100 (N)", "force_x10_N"),
        *("Force 10^3 (N)", "Force 1e3 (N)", "Force in thousands (N)", "Force x 0.5", "F E+03 (N)"),
    ],
)
def test_a_factor_in_a_name_is_a_warning(saved, header):
    path = saved(f"t,{header}\n{rows()}")
    with pytest.warns(mg.FatigueWarning, match="may state a factor"):
        assert mg.read_history(path)[1] == 6.25
    with no_warning():
        assert mg.read_history(path, unit="N")[1] == 6.25


@pytest.mark.parametrize(
    "above", ["# Fz [kN] : force of wheel 1", "Recorded in kN", "time,Fz (kN)\nstart,offline"]
)
def test_a_unit_further_up_is_a_warning(saved, above):
    with pytest.warns(mg.FatigueWarning, match="may give one"):
        mg.read_history(saved(f"{above}\nTime,Fz\n{rows()}"))


LABELLED = """"ID","X-1"
"CH名称","G1","荷重"
"CH No","CH1","CH2"
"レンジ",5000,5000
"校正係数",1,{factor}
"単位","με","kN"
0.0,150.0,1.5
0.5,625.0,6.25
1.0,-450.0,-4.5
"""


def test_names_that_stand_far_above_the_units(saved):
    path = saved(LABELLED.format(factor=1), "cp932")
    with no_warning():
        assert mg.read_history(path, "荷重")[1] == mg.read_history(path, "CH2")[1] == 6250
        table = mg.read_channels(path)
    assert table.units == {"G1": "fraction", "荷重": "N"}
    assert table.time.tolist() == [0, 0.5, 1]


def test_a_factor_among_the_settings_is_a_warning(saved):
    with pytest.warns(mg.FatigueWarning, match="校正係数 0.25' may state a factor"):
        mg.read_history(saved(LABELLED.format(factor=0.25)), "荷重")


def test_a_header_that_is_marked_as_the_end_of_the_settings(saved):
    settings = "#BeginHeader,6\n周期,1s\n単位,,με\n桁,,2\n値A,,\n#EndHeader,ms,1)CH1\n"
    data = "".join(f"2024/03/05 09:00:0{k},000,{load}\n" for k, load in enumerate(LOADS))
    with no_warning():
        assert mg.read_history(saved(settings + data, "cp932"), "1)CH1")[1] == pytest.approx(
            6.25e-6
        )


def test_rows_without_a_date_do_not_take_the_header_away(saved):
    path = saved("time,force (kN)\nNaT,NaN\n05-Mar-2024 09:00:00,1.5\n05-Mar-2024 09:00:01,6\n")
    with pytest.raises(mg.InputError, match="line 2"):
        mg.read_history(path)


@pytest.mark.parametrize(
    "text",
    [
        "Time,CH1\ns,kN\n0.0,+  1.50\n0.5,+  6.25\n1.0,-  4.50\n",
        "Time,Load (kN)\n,1.5\n,6.25\n,-4.5\n",
        "Title\nTime  Cl  F\n(sec)  (-)  (kN)\n0  1  1.5\n1  1  6.25\n2  1  -4.5\n",
        "Title\nTime  V  Cl  F\n(s)  (m/sec)  (-)  (kN)\n0 1 1 1.5\n1 1 1 6.25\n2 1 1 -4.5\n",
        "* LIST * PAGE 1\n T  F\n s  kN\n0 1.5\n1 6.25\n* LIST * PAGE 2\n T  F\n s  kN\n2 -4.5\n",
    ],
    ids=["blanks after a sign", "no time", "a dash", "an unknown unit", "pages"],
)
def test_layouts_that_read_in_silence(saved, text):
    with no_warning():
        loads = mg.read_history(saved(text), "F" if "  F" in text else None)
    assert loads.tolist() == [1500, 6250, -4500]


def test_a_listing_whose_pages_have_a_header_of_several_lines(saved):
    page = "\n ***** LISTING *****\n\n    TIME     {} S  X\n             SX_2\n"
    first, second = "  0.0  1.5\n  0.5  6.25\n", "  1.0  -4.5\n  1.5  3.75\n"
    with no_warning():
        loads = mg.read_history(saved(page.format(12) + first + page.format(12) + second))
    assert loads.tolist() == LOADS[:4]
    with pytest.raises(mg.InputError, match="text inside the data"):
        mg.read_history(saved(page.format(12) + first + page.format(13) + second))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"0,900,1\n1,-900,1\nTime,Load\n{rows()}", "2 rows of numbers above its table"),
        (f"start,-250.5\n{rows()}", "was taken for the name"),
        ("Step,Gauge\n" + "".join(f"{a},{a}\n" for a in LOADS), "goes up and down"),
        ("A (counts),B\n" + "".join(f"{a * 4:.0f},{a}\n" for a in LOADS), "goes up and down"),
        ("".join(f"{2**k},{a}\n" for k, a in enumerate(LOADS)), "only rises"),
        ("Time;Pull;Gauge\n0;5 kN;1\n1;7 kN;3\n2;6 kN;2\n", "no plain numbers"),
    ],
)
def test_numbers_that_are_passed_over_by_a_guess(saved, text, message):
    with pytest.warns(mg.FatigueWarning, match=message):
        mg.read_history(saved(text))


@pytest.mark.parametrize(
    ("name", "start", "message"),
    [
        ("tower.outb", b"\2\0\1\0\0\0", "OpenFAST.*OutFileFmt"),
        ("run.bin", (5012).to_bytes(2, "little") + b"\0\1\0\0", "catman.*ASCII"),
        ("gauge.raw", b"|CF,2,1,1;|CK,1,3,1,1;", "imc.*FAMOS"),
        ("renamed.dat", b"MULTI_STREAM_FILE_VER0200", "Dewesoft.*Export"),
        ("drive.dxz", b"PK\3\4\0\0", "Dewesoft.*Export"),
        ("result.dat", b"\x10\x7d\0\0", "HAWC2.*data_format"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(tmp_path, name, start, message):
    (tmp_path / "result.sel").write_text("Version ID : HAWC2MB")
    (tmp_path / name).write_bytes(start + bytes(range(256)))
    with pytest.raises(mg.InputError, match=message):
        mg.read_history(tmp_path / name)


def test_katakana_is_not_taken_for_a_western_unit(saved):
    text = '"試験名 1"\n"時間","試験力","ストローク"\n"sec","kN","mm"\n0,"1.5",1\n1,"6.25",2\n'
    assert mg.read_history(saved(text, "cp932"), "試験力")[1] == 6250


@pytest.mark.parametrize("above", ["", "\r\n", "load\r\n"])
def test_a_line_beyond_the_limit_is_named_so(saved, above):
    with pytest.raises(mg.InputError, match="longer than the limit"):
        mg.read_history(saved(above + "1," * 200_000 + "\r\n1\r\n"))


def test_an_hdf5_file_that_is_open_and_has_its_step_in_delta(path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w") as file:
        file["force"] = LOADS
        file["force"].attrs.update(delta=500.0, xunit="ms", yunit="kN")
        file["spectrum"] = LOADS
        file["spectrum"].attrs.update(delta=2.0, xunit="Hz")
    with h5py.File(path):
        table = mg.read_channels(path)
    assert (table["force"][1], table.times["force"][1]) == (6250, 0.5)
    assert table.times["spectrum"] is None


def test_a_universal_file_that_leaves_its_columns(saved):
    pytest.importorskip("pyuff")
    axis = "{:10}    0    0    0 {:20} {:20}\n".format
    text = (
        "    -1\n    58\nFz\n" + "NONE\n" * 4
        + "    1         0    0         0 NONE               1   3 NONE               0   0\n"
        + "         4         2         0  0.00000e+00  0.00000e+00  0.00000e+00\n"
        + axis(17, "Time", "s") + axis(13, "Force", "kN") + 2 * axis(0, "NONE", "NONE")
        + "".join(f"{number:20.12e}" for number in (0, 1.5, 0.5, 6.25)) + "\n    -1\n"
    )  # fmt: skip
    with pytest.raises(mg.InputError, match="not in the fixed columns"):
        mg.read_history(saved(text))


@pytest.mark.parametrize("key", ["rule", "control", "model", "column"])
def test_an_empty_value_in_a_study_is_no_default(tmp_path, key):
    study = tmp_path / "study.toml"
    study.write_text(f'history = "a.csv"\nmaterial = "ZEK100-O"\n{key} = ""\nvary.kt = [2]')
    with pytest.raises(mg.InputError, match=f"{key} in .* is empty"):
        mg.run_study(study)


@pytest.mark.parametrize(
    "above", ["Scale factor: 10", "# gain = 10", "Loads x 10", "Calibration,10"]
)
def test_a_factor_above_the_table_is_a_warning_until_one_is_given(saved, above):
    path = saved(f"{above}\nTime (s),Stress (MPa)\n{rows()}")
    assert "may state a factor" in run("rainflow", path).stderr
    assert "may state a factor" in run("rainflow", path, "--scale", 1.2).stderr
    assert "Warning" not in run("rainflow", path, "--scale", 10).stderr
    with no_warning():
        mg.read_history(saved(f"Scale factor: 1.0\nTime (s),Stress (MPa)\n{rows()}"))
