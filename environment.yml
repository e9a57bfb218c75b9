# OpenFAST and TurbSim, and a Python that the library can embed:
#     conda env create -f environment.yml && conda activate windftc && make run-case
name: windftc
channels:
  - conda-forge
dependencies:
  - openfast=5
  - python>=3.11
  - c-compiler
  - make
  - pip
