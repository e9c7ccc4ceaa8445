psalm: 1
name: A crank-rocker with tolerances and clearances
units: mm
frame: {A: [0, 0], D: [{value: 100, tol: 0.1}, {value: 0, tol: 0.1}]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: {value: 40, tol: 0.05}}
      - {arc: B-C, link: coupler, length: {value: 120, tol: 0.05}}
      - {arc: C-D, link: rocker, length: {value: 80, tol: 0.05}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: {value: 50, tol: 0.1}, angle: {value: 30, tol: 0.1}}
input: {step: 5}
clearances:
  A: {hole: [12, 12.018], pin: [11.966, 11.984]}
  B: 0.04                                          # the hole's diameter less the pin's
  all: {fit: RC5, size: 8}
