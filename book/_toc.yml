format: jb-book
root: index
parts:
  - caption: The paper, derived and run
    chapters:
      - file: chapters/01-introduction
      - file: chapters/02-model
      - file: chapters/03-quasi-continuum
      - file: chapters/04-periodic-waves
      - file: chapters/05-conservation-laws
      - file: chapters/06-whitham-equations
      - file: chapters/07-reduction
      - file: chapters/08-dsw-fitting
      - file: chapters/09-numerical-methods
      - file: chapters/10-rarefaction-waves
      - file: chapters/11-validation
      - file: chapters/12-conclusions
  - caption: Beyond the paper
    chapters:
      - file: chapters/13-exact-modulation-theory
      - file: chapters/14-every-riemann-problem
      - file: chapters/15-fit-your-own-equation
  - caption: Appendices
    chapters:
      - file: appendices/differences
      - file: appendices/notation
      - file: appendices/library
      - file: appendices/bibliography
