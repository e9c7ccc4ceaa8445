psalm: 1
name: Through a dead point
units: mm
frame: {A: [0, 0], D: [100, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 40}
      - {arc: B-C, link: coupler, length: {min: 30, max: 150}}
      - {arc: C-D, link: rocker, length: {min: 50, max: 110}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 30}
synthesis:
  goals:
    - point: P
      targets:
        - {x: 26, y: 69, closure: 1}
        - {x: 35, y: 83, closure: 1}
        - {x: 30, y: 73, closure: 1}
        - {x: 42, y: 12, closure: -1}
        - {x: 47, y: -22, closure: -1}
