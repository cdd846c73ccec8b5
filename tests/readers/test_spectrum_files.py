"""Tables of counted cycles, as people write them. All are synthetic, but for the SAE histories."""

import json

import numpy as np
import pytest

import mgfast as mg

from readers import writers
from readers.writers import no_warning
from support import real_file, run

STEEL = "--material", "steel:600", "--kt", 2
REVERSED = [(200, 0, 500), (400, 0, 10)]  # range, mean and count
WITH_MEANS = [(100, 150, 500), (200, 100, 10)]


def rows_in(path, *arguments, **options):
    with no_warning():
        found = mg.read_spectrum(path, *arguments, **options)
    rows = np.column_stack([found.ranges, found.means, found.counts]).round(6).tolist()
    return sorted(tuple(row) for row in rows if row[2])


def life(path, *options):
    return json.loads(run("life", path, *options, "--json").stdout)


@pytest.mark.parametrize(
    "text",
    [
        "Amplitude (MPa),Cycles|200,10|100,500",
        "Cycles,Stress range [MPa]|500,200|10,400",
        "Sa,n|200,10|100,500",
        "Δσ (N/mm²),Count|400,10|200,500",
        "Δσ/2 (MPa),Count|200,10|100,500",
        "Half range (MPa),Cycles|200,10|100,500",
        "Double amplitude (MPa),Cycles|400,10|200,500",
        "Peak-to-peak amplitude (MPa),Cycles|400,10|200,500",
        "Stufe;Schwingbreite (GPa);Häufigkeit|1;0,4;10|2;0,2;500",
        "Step,Amplitude,Range,Cycles,Damage|1,200,400,10,0.1|2,100,200,500,0.2",
        "Amplitude,Cumulative cycles|200,10|100,510",
        "Amplitude,Exceedances|100,510|200,10",
        "Amplitude,h,H|200,10,10|100,500,510",
        "Amplitude,Cycles,Cumulative cycles|200,10,10|100,500,510",
        "Amplitude,Cycles,Cycles to failure|200,10,4e4|100,500,9e6",
        "Amplitude,Reversals|200,20|100,1000",
        "Amplitude,Cycles per year|200,10|100,500|900,0",
        "Range (MPa),Cycles|0-200,500|200-400,10",
        "Smax,R,n|200,-1,10|100,-1,500",
        ",Amplitude (MPa),Cycles|0,100,500|1,200,10",
        "Amplitude,Full cycles,Half cycles|200,0,20|100,499,2",
        "Range (MPa),Hits|100-200,500|300-400,10",
        "Tested at R = -1|Amplitude,Cycles|200,10|100,500",
        "应力幅值 (MPa),循环次数|200,10|100,500",
    ],
)
def test_fully_reversed_cycles(table, text):
    path = table(*text.split("|"))
    assert rows_in(path) == REVERSED
    expected = mg.life(
        mg.spectrum([400, 200], [10, 500]), mg.load_material("steel:600"), mg.Notch(2)
    )
    found = life(path, *STEEL)
    assert found["life"]["p-ram"] == pytest.approx(expected)
    assert found["warnings"] == []
    assert "fully reversed" in found["basis"]


@pytest.mark.parametrize(
    "text",
    [
        "range (MPa),mean (MPa),cycles|200,100,10|100,150,500",
        "Mean (GPa),Amplitude (MPa),N|0.1,100,10|0.15,50,500",
        "Max,Min,Repeats|200,0,10|200,100,500",
        "From,To,Count|0,200,10|200,100,500",
        "Smax (MPa),R,Cycles|200,0,10|200,0.5,500",
        "Amplitude,Stress ratio,Cycles|100,0,10|50,0.5,500",
        "Amplitude,Max,Cycles|100,200,10|50,200,500",
        "Max,Min,Mean,Range,R,Cycles|200,0,100,200,0,10|200,100,150,100,0.5,500",
        "Range/Mean,100,150|100,0,500|200,10,0",
        "Range/Mean (MPa),50,100,150|100,,,500|200,,10,|300,,,",
        "Mean\\Amplitude;50;100|100;0;10|150;500;0",
        "range,100,150,Total|100,0,500,500|200,10,0,10",
        "From,To,Cycles|-10-10,190-210,10|190-210,90-110,500",
        "From/To,0,100,200|0,0,0,10|100,0,0,0|200,0,500,0",
        "Range/Mean,75-125,125-175|0-100,0,500|100-200,10,0",
    ],
)
def test_cycles_with_means(table, text):
    path = table(*text.split("|"))
    assert rows_in(path) == WITH_MEANS
    assert life(path, *STEEL)["loops"] == 510


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        ("Stress (MPa),Cycles|200,10|100,500", "--size", {"size": "amplitude"}),
        ("应力幅,次数|400,10|200,500", "--size", {"size": "range"}),
        ("Load level,R,Cycles|200,-1,10|100,-1,500", "--size", {"size": "maximum"}),
        ("Amplitude,H|200,10|100,510", "--counts", {"counts": "cumulative"}),
        ("Amplitude,Total cycles|200,10|100,500", "--counts", {"counts": "plain"}),
        (",-50,0,50|200,0,500,0|400,0,10,0", "--size", {"size": "range"}),
        ("range,0|400,10|200,500", "--counts", {"counts": "plain"}),
        ("Bin lower,Bin upper,Count|0,200,500|200,400,10", "--size", {"size": "range"}),
        ("From,To,Cycles|0,100,500|100,200,10|200,300,0", "--size", {"size": "amplitude"}),
        (",-50,0,50|200,,500,|400,,10,|600,,,", "--size", {"size": "range"}),
        ("Amplitude\tCycles|200\t10.000|100\t500.000", "--decimal", {"decimal": "."}),
        ("Range A,Range B,Cycles|7,400,10|2,200,500", "--column", {"column": "Range B"}),
    ],
)
def test_what_cannot_be_told_is_asked(table, text, question, answer):
    path = table(*text.split("|"))
    assert question in run("life", path, *STEEL, status=2).stderr
    with pytest.raises(mg.InputError, match=question):
        mg.read_spectrum(path)
    assert rows_in(path, **answer) == REVERSED
    assert life(path, *STEEL, question, *answer.values())["loops"] == 510


def test_a_table_without_a_header_needs_both_answers(table):
    path = table("200;10", "100;500", "50;0")
    with pytest.raises(mg.InputError, match="--counts"):
        mg.read_spectrum(path, size="amplitude")
    assert rows_in(path, size="amplitude", counts="plain") == REVERSED


def test_naming_its_column_does_not_make_it_a_history(table):
    path = table("range (MPa),mean (MPa),cycles", "300,20,10", "240,20,100")
    assert life(path, *STEEL, "--column", "range")["life"] == life(path, *STEEL)["life"]


def test_rows_without_counts_are_single_cycles(table):
    path = table("Cycle,Max (kN),Min (kN)", "1,10,0", "2,8,-2")
    assert rows_in(path, area=100) == [(100, 30, 1), (100, 50, 1)]
    assert "each row is one cycle" in life(path, *STEEL, "--area", 100)["basis"]
    steel = mg.load_material("steel:600")
    assert "each row is one" in mg.analyze(mg.read_spectrum(path, area=100), steel, "stress").basis


def test_sizes_alone_are_no_quiet_history(table):
    with pytest.warns(mg.FatigueWarning, match="names the size of a cycle"):
        mg.read_history(table("Range (MPa)", "300", "100", "200"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Amplitude,Preload,Cycles|200,50,10|100,50,500", "Not used.*Preload"),
        ("Max,Min,Damage ratio,Cycles|200,0,0.3,10|100,0,0.7,500", "Not used.*Damage ratio"),
        ("Amplitude,Cycles (milliers)|200,10|100,500", "'milliers'.*not understood"),
        ("Mean stress: 200 MPa|Amplitude,Cycles|80,10|50,500", "Mean stress: 200.*not applied"),
        ("Range (R=0) [MPa],Cycles|80,10|50,500", "R=0.*not applied"),
        ("Amplitude (kN),Mean,Cycles|20,5,10|10,5,500", "taken to be in kN"),
    ],
)
def test_what_is_partly_understood_is_a_warning(table, text, message):
    with pytest.warns(mg.FatigueWarning, match=message):
        mg.read_spectrum(table(*text.split("|")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Amplitude,Cycles to failure|200,4e4|100,9e6", "gives lives"),
        ("Amplitude,Cycles (x1000)|200,1|100,50", "multiples"),
        ("Amplitude,Cycles in millions|200,1|100,50", "multiples"),
        *(
            (f"Amplitude,{header}|200,1|100,50", "multiples")
            for header in ("kcycles", "Cycles (10³)", "log cycles", "循环次数(万次)", "Cycles (%)")
        ),
        ("Cycles in thousands|Amplitude,Cycles|200,1|100,50", "multiples"),
        ("Amplitude,Frequency,Duration (s)|200,5,400|100,10,5000", "but no cycles"),
        ("Range,Cycles|0-100,5|100-200,3|>200,1", "'>200'"),
        ("half range/mean,1,2|1,0,5|2,1,0", "'half' in the corner"),
        ("range/mean (MPa),0,50", "no counts"),
        ("Amplitude,Cycles|200,2%|100,98%", "shares"),
        ("Amplitude,Crossings|200,1|100,50", "level crossings"),
        ("Amplitude,Cycles|200,10|100,-5", "count of -5"),
        ("Amplitude,Cycles|200,10|100,", "line 3"),
        ("Amplitude,Cycles|200,0|100,0", "no cycles"),
        ("Amplitude,Cycles|200,10|-100,5", "Row 2.*no cycle"),
        ("Amplitude,R,Cycles|200,1,10", "Row 1.*no cycle"),
        ("Amplitude,Range,Cycles|200,200,10", "must agree"),
        ("Amplitude,Cumulative|200,10|150,5|100,50", "does not only rise"),
        ("Max,Cycles|200,10|100,500", "only the maximum"),
        ("Amplitude (%),Mean (MPa),Cycles|1,50,10", "different quantities"),
        ("Amplitude,Adet|200,10|100,500", "named for the counts"),
        ("Time (s),Stress|0,200|1,100|2,150", "no spectrum"),
        ("Range (kN)/Mean (N),1,2|1,0,5|2,1,0", "different units"),
        ("Range/Mean;1;2|1;0;1.500|2;1;0", "ambiguous"),
        ("Range/Mean,1,2|1,0,-5|2,1,0", "negative"),
        ("Range/Mean,1,2|1,0,x|2,1,0", "count at 1 and 2"),
    ],
)
def test_what_is_no_spectrum_is_refused(table, text, message):
    with pytest.raises(mg.InputError, match=message):
        mg.read_spectrum(table(*text.split("|")))


@pytest.mark.parametrize("option", [["--hours"], ["--lowpass", 3], ["--drop-spikes"]], ids=str)
def test_options_for_samples_are_refused(table, option):
    path = table("Amplitude,Cycles", "200,10")
    assert "spectrum" in run("life", path, *STEEL, *option, status=2).stderr


def test_a_scale_a_peak_and_an_offset(table):
    def of(text, *options):
        return life(table("Max,Min,Cycles", *text.split("|")), *STEEL, *options)["life"]["p-ram"]

    expected = of("210,-90,10|110,10,500")
    assert of("2,-1,10|1,0,500", "--peak", 200, "--offset", 10) == pytest.approx(expected)
    assert of("1,-2,10|0,-1,500", "--scale", -100, "--offset", 10) == pytest.approx(expected)


@pytest.mark.parametrize(
    "write",
    [writers.as_parquet, writers.as_workbook],
    ids=["Parquet", "workbook"],
)
def test_in_other_formats(path, write):
    write(path, {"Amplitude (MPa)": [200.0, 100.0], "Cycles": [10, 500]})
    assert rows_in(path) == REVERSED
    write(path, {"Range/Mean": [100.0, 200.0], "100": [0, 10], "150": [500, 0]})
    assert rows_in(path) == WITH_MEANS


def test_job_files_and_other_commands_take_one(table, tmp_path):
    path = table("Amplitude (MPa),Cycles", "200,10", "100,500")
    expected = life(path, *STEEL)["life"]["p-ram"]
    job, keys = tmp_path / "job.toml", 'material = "steel:600"\nkt = 2\ntolerance = 0.01\n'
    job.write_text(f'{keys}history = "{path.name}"\nvary.scale = [1]')
    study = mg.run_study(job)
    assert study.table["life"][0] == pytest.approx(expected)
    assert (study.tolerance, "fully reversed" in study.basis) == (None, True)
    job.write_text(f'{keys}[events.a]\nhistory = "{path.name}"\nrepeats = 2')
    assert json.loads(run("duty", job, "--json").stdout)["life"] == pytest.approx(expected / 2)
    assert "Cycles: 510" in run("rainflow", path, "--plot", tmp_path / "a.png").stdout
    run("life", path, *STEEL, "--report", tmp_path / "a.html", "--out", tmp_path / "a.csv")
    moments = table("Amplitude (Nm),Cycles", "9,10", "5,500")
    assert (
        "spectrum"
        in run("bending", "--material", "ZEK100-O", "--round", 8, "--history", moments).stdout
    )


@pytest.mark.parametrize("name", ["sae_transmission.txt", "sae_suspension.txt", "sae_bracket.csv"])
@pytest.mark.parametrize(
    ("material", "peak", "notch"),
    [("ZEK100-O", 0.006, ()), ("Man-Ten", 299, ("--kt", 3)), ("steel:600", 300, ("--kt", 2.5))],
)
def test_the_rainflow_table_of_a_real_history_reads_back(path, name, material, peak, notch):
    run("rainflow", real_file(name), "--peak", peak, "--out", path)
    counted = life(path, "--material", material, *notch)
    whole = life(real_file(name), "--material", material, *notch, "--peak", peak)
    assert 0.8 < counted["life"][whole["model"]] / whole["life"][whole["model"]] < 1


def test_the_margins_of_a_pivot_table_are_no_counts(table):
    path = table("range/mean,100,150,All", "100,0,500,500", "200,10,0,10", "All,10,500,510")
    with pytest.warns(mg.FatigueWarning, match="ends in text"):
        assert mg.read_spectrum(path).counts.sum() == 510


def test_a_table_with_the_default_header_of_pandas_is_a_history(table):
    path = table(",0,1", "0,5,10", "1,7,80", "2,6,20", "3,9,90")
    assert json.loads(run("rainflow", path, "--column", 3, "--json").stdout)["samples"] == 4


def test_a_histogram_as_pandas_writes_it(table):
    path = table("from,to,0", '"(-10, 10]","(190, 210]",10', '"(190, 210]","(90, 110]",500')
    assert "--counts" in run("life", path, *STEEL, status=2).stderr
    assert rows_in(path, counts="plain") == WITH_MEANS
