# OpenFAST and TurbSim, a compiler, and a Python that the library can embed:
#     conda env create -f environment.yml && conda activate windftc && make run-case
name: windftc
channels:
  - conda-forge
dependencies:
  - openfast=5
  - python=3.14  # the newest that is tested
  - libpython    # its shared library, which is a package of its own
  - c-compiler
  - make
  - pip
