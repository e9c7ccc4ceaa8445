psalm: 1
units: mm
parameters: {L: {value: 75, min: 40, max: 100, tol: 0.05}}
frame: {A: [0, 0], D: [60, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 30}
      - {arc: B-C, link: coupler, length: L}
      - {arc: C-D, link: rocker, length: L}
      - D-A
points:
  - {arc: C-P, link: coupler, length: L, angle: 0}
synthesis:
  goals:
    - point: P
      targets: [{x: 20, y: 120}, {x: 60, y: 120}, {x: 100, y: 120}]
