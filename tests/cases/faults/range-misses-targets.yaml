psalm: 1
units: mm
frame: {A: [0, 0], D: [0, 0]}
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {min: 20, max: 80, tol: 0.05}}
      - {arc: B-C, link: rod, length: {min: 100, max: 200}}
      - {arc: C-D, link: ram, guide: frame, angle: 0}
      - D-A
input: {from: 0, to: 60}
synthesis:
  goals:
    - point: C
      input_offset: {min: -180, max: 180}
      targets: [{input: 0, x: 135}, {input: 30, x: 112}, {input: 60, x: 100}]
