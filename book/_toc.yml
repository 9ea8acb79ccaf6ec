format: jb-book
root: index
parts:
  - caption: Shocks and how to predict them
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
  - caption: The exact lattice
    chapters:
      - file: chapters/13-exact-modulation-theory
      - file: chapters/14-every-riemann-problem
      - file: chapters/15-scattering
      - file: chapters/16-phase
      - file: chapters/17-backlund-maps
  - caption: Your own equation
    chapters:
      - file: chapters/18-fit-your-own-equation
      - file: chapters/19-two-way-lattices
      - file: chapters/20-whole-shock
      - file: chapters/21-chain-of-beads
  - caption: Epilogue and appendices
    chapters:
      - file: chapters/epilogue
      - file: appendices/diagonal
      - file: appendices/fine-phase
      - file: appendices/commuting-maps
      - file: appendices/differences
      - file: appendices/notation
      - file: appendices/library
      - file: appendices/bibliography
