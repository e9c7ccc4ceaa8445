psalm: 1
name: Targets from a table
units: mm
frame: {A: [0, 0], D: [100, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: {min: 20, max: 60}}
      - {arc: B-C, link: coupler, length: {min: 30, max: 150}}
      - {arc: C-D, link: rocker, length: {min: 50, max: 110}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 30}
synthesis:
  goals:
    - {point: P, targets: path.csv}
