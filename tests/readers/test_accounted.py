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
