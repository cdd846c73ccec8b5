"""Results with plastic strain are no unit load cases. `plastic.inp` made `plastic.frd`."""

import numpy as np
import pytest

import mgfast as mg

from meshes import block, pv
from support import REFERENCE, real_file, run

pytestmark = pytest.mark.filterwarnings("error::mgfast.FatigueWarning")
YIELDED = r"has yielded.*plastic strain"
TENSOR = [322.0, 0, 0, 0, 0, 0]
FRD = REFERENCE / "plastic.frd"


def test_the_command_refuses_a_cube_that_has_yielded(table):
    result = run("field", FRD, table("a", "1", "-1"), "--material", "steel:600", status=2)
    assert "yielded in 'step 1': its plastic strain (PE) reaches 0.00444" in result.stderr


def test_a_binary_calculix_file(tmp_path):
    pytest.importorskip("pyvista_frd").convert(FRD, path := tmp_path / "cube.frd", binary=True)
    with pytest.raises(mg.InputError, match=YIELDED):
        mg.field.read(path)


@pytest.mark.parametrize("time", ["1.000000000", "2.000000000"])
def test_an_elastic_step_before_it_can_be_chosen(tmp_path, time):
    mesh, mark, rest = FRD.read_text().removesuffix(" 9999\n").partition("    1PSTEP")
    elastic = (mark + rest).replace("4.43584E-03", "0.00000E+00")
    yielded = (mark + rest).replace("1.000000000", time)
    (path := tmp_path / "steps.frd").write_text(f"{mesh}{elastic}{yielded} 9999\n")
    assert len(mg.field.read(path, [1]).cases) == 1
    for cases in (None, [2]):
        with pytest.raises(mg.InputError, match=YIELDED):
            mg.field.read(path, cases)


@pytest.mark.parametrize(
    "name",
    ["PEEQ", "PE-PE11", "PEMAG", "EPPLEQV", "eps_p", "EPSP_NOEU", "eqps", "solid.epe", "CEEQ",
     "Equivalent strain (plastic)", "CE.CE11", "AC YIELD", "NLEPEQ", "pe11", "eqv_pl_strain",
     "Equivalent Plastic Strain (mm/mm)", "effective_plastic_strain", "plastische Dehnung"],
)  # fmt: skip
def test_by_any_usual_name_in_a_table_or_a_mesh(table, name):
    def sources(strain):
        in_cells = block(S=TENSOR)
        in_cells.cell_data[name] = np.full(27, strain)
        listed = table(f"node,sxx,syy,sxy,{name}", "1,200,0,0,", f"2,322,0,0,{strain}", "")
        return listed, block(S=TENSOR, **{name: [strain]}), in_cells

    for source in sources(-0.004):
        with pytest.raises(mg.InputError, match=YIELDED):
            mg.field.read(source)
    for source in sources(0.0):
        assert mg.field.read(source).stress.max() == 322


@pytest.mark.parametrize("name", ["LE", "EPEL", "eps_p1", "elastic_strain", "type", "SHAPE"])
def test_other_results_are_no_plastic_strain(name):
    assert mg.field.read(block(S=TENSOR, **{name: [0.004]})).stress.max() == 322


def test_plastic_strain_remains_in_a_later_step_that_does_not_write_it(tmp_path):
    text = FRD.read_text().removesuffix(" 9999\n")
    stress = "    1PSTEP" + text.split("    1PSTEP")[2].replace("1.000000000", "2.000000000")
    (path := tmp_path / "steps.frd").write_text(f"{text}{stress} 9999\n")
    with pytest.raises(mg.InputError, match=YIELDED):
        mg.field.read(path, [2])


def test_in_one_block_of_several():
    with pytest.raises(mg.InputError, match=YIELDED):
        mg.field.read(pv.MultiBlock([block(S=TENSOR), block(S=TENSOR, PEEQ=[0.02])]))
    elastic = mg.field.read(pv.MultiBlock([block(S=TENSOR), block(S=TENSOR)]))
    assert "its 2 regions are taken to be of one" in elastic.notes[-1]


def test_only_the_cases_that_are_read_count(table):
    def check(source):
        assert mg.field.read(source, ["unit"]).cases == ("unit",)
        with pytest.raises(mg.InputError, match=YIELDED):
            mg.field.read(source, ["proof"])

    check(block(stress_unit=TENSOR, stress_proof=TENSOR, PEEQ_proof=[0.01]))
    check(table("case,node,sxx,syy,sxy,PEEQ", "unit,1,1,0,0,0", "proof,1,322,0,0,0.01", ""))
    header = "unit_sxx,unit_syy,unit_sxy,proof_sxx,proof_syy,proof_sxy,proof_peeq"
    check(table(f"node,{header}", "1,1,0,0,322,0,0,0.01", ""))


def test_an_abaqus_report(tmp_path):
    def listing(*rows):
        rows = [rows[0], ["Label", *["@Loc 1"] * (len(rows[0]) - 1)], ["-" * 32], rows[1]]
        return "".join("".join(f"{cell:>16}" for cell in row) + "\n" for row in rows) + "\n"

    def step(name, strain):
        stress = listing(["Node", "S.S11", "S.S22", "S.S12"], [9, 322, 0, 0])
        return f"   Step: {name}\n\n{stress}{listing(['Element', 'PEEQ'], [1, strain])}"

    text = f"Field Output Report\n\n{step('Unit', 'NoValue')}{step('Proof', '4.436E-03')}"
    (path := tmp_path / "part.rpt").write_text(text)
    assert mg.field.read(path, ["Unit"]).stress.max() == 322
    with pytest.raises(mg.InputError, match=r"yielded in 'Proof.*\(PEEQ\) reaches 0.00444"):
        mg.field.read(path)


def test_an_ansys_file(monkeypatch):
    """No yielded file is at hand, so the elastic strain of a real one stands in for the plastic."""
    from mgfast.field._formats import ansys

    plain = ansys._records
    monkeypatch.setattr(
        ansys, "_records", lambda *given: plain(*given[:2], given[2].replace("EPL", "EEL"))
    )
    with pytest.raises(mg.InputError, match=YIELDED):
        mg.field.read(real_file("fe/kt1.rst"))
