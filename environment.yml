# conda env create -f environment.yml; conda activate piscivore
name: piscivore
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - jupyterlab>=4.2
  - nbval>=0.11
  - numpy>=2.0.1
  - pandas>=3.0
  - papermill>=2.6
  - scipy>=1.15
  - seaborn>=0.13
  - pip
  - pip:
      # pip brings the package's other dependencies.
      - -e .[app,foodweb]
