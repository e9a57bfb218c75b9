"""Rewrites our onshore deck for an earlier OpenFAST, with the same physics."""

import re

from windftc_tools.formats.input_file import InputFile


def drop(path, names):
    """Remove the lines of these inputs, and the headings that start with such a word."""
    text, count = re.subn(
        rf"(?m)^(\s*[^-=\s]\S*(, +\S+)*|[-=]+) +({names})(\(\d\))?\s.*\n", "", path.read_text()
    )
    assert count, names
    path.write_text(text)


def add(path, after, line):
    text, count = re.subn(rf"(?m)^\s*\S+\s+{after}\s.*\n", rf"\g<0>{line}\n", path.read_text())
    assert count == 1, after
    path.write_text(text)


def rewrite_for(release, main):
    """`release` is 3.5, 4.1, 4.2 or 5.0, as text."""
    files = InputFile(main)
    structure, servo, aero = (files.file(name) for name in ("EDFile", "ServoFile", "AeroFile"))
    if release < "5.0":
        drop(main, "ModCoupling|RhoInf|ConvTol|MaxConvIter|NRotors|CompSoil|MirrorRotor|SoilFile")
        drop(structure, "PitchDOF|PtfmRef[xy]t|PBrIner|BlPIner")
        drop(servo, "PitNeut|PitSpr|PitDamp")
        add(aero, "CavitCheck", "False Buoyancy")
    if release < "4.2":
        drop(structure, "HubIner_Teeter")
    if release < "4.0":
        drop(main, "CompSeaSt|SeaStFile")
        drop(structure, r"Ptfm(XY|YZ|XZ)Iner|YAW-FRICTION|YawFrctMod|M_\w+|sig_v2?|OmgCut")
        _aerodyn_of_3(aero)
        _add_pitch_axis(InputFile(structure).file("BldFile(1)"))
    return main


def _aerodyn_of_3(path):
    add(path, "DTAero", "1 WakeMod\n2 AFAeroMod")
    add(path, "TwrAero", "False FrozenWake")
    add(path, "BEM_Mod", "2 SkewMod\ndefault SkewModFactor")
    add(path, "AoA34", "3 UAMod")
    drop(path, r"Wake_Mod|NacelleDrag|BEM_Mod|Skew_Mod|SkewMomCorr|SkewRedistr\w+|SectAvg\w*")
    drop(path, "AoA34|UA_Mod|IntegrationMethod|NacArea|NacCd|NacDragAC")
    text = re.sub(r"(?m)^--- Dynamic", "====== Dynamic", path.read_text())
    path.write_text(re.sub(r"(?m)^--- .*\n", "", text))


def _add_pitch_axis(path):
    file = InputFile(path)
    first = next(n for n, line in enumerate(file.lines) if "BlFract" in line)
    column = ["PitchAxis", "(-)", *["0.25"] * int(file.number("NBlInpSt"))]
    for number, cell in enumerate(column, start=first):
        start, *rest = file.lines[number].split()
        file.lines[number] = " ".join([start, cell, *rest])
    file.write(path.parent, path.name)
