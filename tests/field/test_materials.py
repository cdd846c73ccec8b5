"""A model of several materials is not scored as one in silence.

`two_materials.inp` made `two_materials.frd`: a steel pin at 200 MPa, and a magnesium lug at 100.
"""

import shutil

import numpy as np
import pytest
from pytest import approx

import mgfast as mg

from meshes import block
from support import REFERENCE, STEEL, real_file, run_json

pytestmark = pytest.mark.filterwarnings("error:The model has:mgfast.FatigueWarning")
FRD, LUG = REFERENCE / "two_materials.frd", range(11, 19)
TENSOR, REVERSED = [200.0, 0, 0, 0, 0, 0], [[1], [-1]]


def test_the_command_names_both_materials(table):
    found = run_json("field", FRD, table("a", "1", "-1"), "--material", "ZEK100-O")
    assert found["warnings"][0].startswith(
        "The model has 2 materials, and all were assessed as ZEK100-O: 'STEEL' at 8 nodes from 1 "
        "to 8; 'MAGNESIUM' at 8 nodes from 11 to 18. The shortest life lies in 'STEEL'."
    )


@pytest.mark.parametrize("binary", [False, True])
def test_the_nodes_of_one_material_give_its_life_and_no_such_warning(tmp_path, binary):
    path, alloy = tmp_path / "part.frd", mg.load_material("ZEK100-O")
    pytest.importorskip("pyvista_frd").convert(FRD, path, binary=binary)
    model = mg.field.read(path)
    assert mg.field.life(model, REVERSED, alloy, nodes=LUG).worst.life == approx(66247, abs=1)
    with pytest.warns(mg.FatigueWarning, match="'STEEL' at 1 nodes.*'MAGNESIUM' at 8"):
        mg.field.life(model, REVERSED, alloy, nodes=[1, *LUG])


def test_elements_that_are_not_in_the_order_of_their_ids(tmp_path):
    text = FRD.read_text().replace(" -1         1    1    0    1", " -1         7    1    0    1")
    (path := tmp_path / "part.frd").write_text(text)
    with pytest.warns(mg.FatigueWarning, match="'MAGNESIUM' at 8 nodes from 11 to 18"):
        mg.field.life(mg.field.read(path), REVERSED, STEEL)


def test_a_material_that_no_element_has(tmp_path):
    (path := tmp_path / "part.frd").write_text(FRD.read_text().replace("0    2\n", "0    1\n"))
    assert mg.field.life(mg.field.read(path), REVERSED, STEEL).warnings == ()


@pytest.mark.parametrize(
    ("name", "labels"), [("MaterialIds", [1, 2]), ("mat_id", [1.0, 7.0]), ("material", ["a", "b"])]
)
def test_an_array_of_a_mesh(name, labels):
    grid = block(S=TENSOR)
    grid.cell_data[name] = np.repeat(labels, [9, 18])
    with pytest.warns(mg.FatigueWarning, match="2 materials"):
        mg.field.life(grid, REVERSED, STEEL)
    lowest_layer_with_the_nodes_it_shares = range(32)
    mg.field.life(grid, REVERSED, STEEL, nodes=lowest_layer_with_the_nodes_it_shares)


@pytest.mark.parametrize("name", ["Material Name", "Mat No.", "Material #", "Werkstoff-Nr."])
def test_a_column_of_a_table(table, name):
    rows = "1,pin,200,0,0", "2,lug,100,0,0", ""
    with pytest.warns(mg.FatigueWarning, match="'lug' at 1 nodes.*lies in 'pin'"):
        model = mg.field.read(table(f"node,{name},sxx,syy,sxy", *rows))
        mg.field.life(model, REVERSED, STEEL)
    model = mg.field.read(table("node,Section Name,sxx,syy,sxy", *rows))
    assert "its 2 regions are taken to be of one" in " ".join(model.notes)


def test_a_steels_number_is_a_material_but_a_stress_at_mid_surface_is_none(table):
    rows = "1,1.4301,200,0,0", "2,1.7225,100,0,0", ""
    mg.field.life(mg.field.read(table("node,Mid,sxx,syy,sxy", *rows)), REVERSED, STEEL)
    with pytest.warns(mg.FatigueWarning, match="2 materials"):
        mg.field.life(mg.field.read(table("node,Werkstoff,sxx,syy,sxy", *rows)), REVERSED, STEEL)


def test_an_abaqus_report_of_shells(tmp_path):
    text = real_file("fe/weldPlate.rpt").read_text()
    (path := tmp_path / "plate.rpt").write_text(text)
    mg.field.life(mg.field.read(path), REVERSED, STEEL)
    path.write_text(text + text[text.index("Loc 1") :].replace("MATERIAL-1", "WELD"))
    with pytest.warns(mg.FatigueWarning, match="2 materials.*'MATERIAL-1'.*'WELD'"):
        mg.field.life(mg.field.read(path), REVERSED, STEEL)


def test_a_nastran_file(tmp_path):
    path = shutil.copyfile(real_file("fe/static_solid_shell_bar.h5"), tmp_path / "copy.h5")
    mg.field.life(mg.field.read(path, unit="psi"), REVERSED, STEEL)
    with pytest.importorskip("h5py").File(path, "r+") as file:
        file["NASTRAN/INPUT/PROPERTY/PSOLID"]["MID"] = 2
    with pytest.warns(mg.FatigueWarning, match="'material 1'.*'material 2'"):
        mg.field.life(mg.field.read(path, unit="psi"), REVERSED, STEEL)


def test_an_ansys_file(monkeypatch):
    from mgfast.field._formats import ansys

    path, plain = real_file("fe/kt1.rst"), ansys._opened
    mg.field.life(mg.field.read(path), REVERSED, STEEL)

    def with_a_second_material(*given):
        result = plain(*given)
        for record in result.mesh.elem[::2]:
            record[0] = 5
        return result

    monkeypatch.setattr(ansys, "_opened", with_a_second_material)
    with pytest.warns(mg.FatigueWarning, match="'material 1'.*'material 5'"):
        mg.field.life(mg.field.read(path), REVERSED, STEEL)
