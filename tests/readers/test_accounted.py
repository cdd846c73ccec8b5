"""All that a file holds is understood, or the user is told. The files are synthetic."""

import pytest

import mgfast as mg

from readers.writers import no_warning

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
        *("Load hN", "Fz_kgs", "Gauge uS", "Kuvvet, ton", "Effort en décanewtons", "Fz [t.f] left"),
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
