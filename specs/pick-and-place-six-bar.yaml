# The best answer of `psalm search` for pick-and-place, rounded. The numbers are ours.
psalm: 1
name: Pick and place, Watt II
units: mm
input: {rpm: 120}
frame:
  A: [{value: -57.6, min: -150, max: 300}, {value: 295.9, min: 100, max: 400}]
  D: [{value: 284.2, min: -150, max: 300}, {value: 355.6, min: 100, max: 400}]
  G: [{value: -39.4, min: -150, max: 300}, {value: 223.9, min: 100, max: 400}]
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: {value: 25.0, min: 25, max: 350}}
      - {arc: B-C, link: rod, length: {value: 350.0, min: 25, max: 350}}
      - {arc: C-D, link: rocker, length: {value: 37.3, min: 25, max: 350}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - {arc: D-E, link: rocker, length: {value: 124.2, min: 25, max: 350}, angle: {value: 171.4, min: -180, max: 180}}
      - {arc: E-F, link: gripper, length: {value: 349.9, min: 25, max: 350}}
      - {arc: F-G, link: arm, length: {value: 134.6, min: 25, max: 350}}
      - G-A
points:
  - {arc: E-P, link: gripper, x: {value: 349.9, min: -350, max: 350}, y: {value: 350.0, min: -350, max: 350}}
synthesis:
  constraints: {full_rotation: true, transmission: [35, 145]}
  goals:
    - point: P
      input_offset: {value: -179.9, min: -180, max: 180}
      within: 3
      targets:
        - {input: 0, x: 0, y: 0}
        - {input: 15, x: 0, y: 0}
        - {input: 30, x: 0, y: 0}
        - {input: 105, y: 40, within: 10}
        - {input: 180, x: 150, y: 0}
        - {input: 195, x: 150, y: 0}
        - {input: 210, x: 150, y: 0}
        - {input: 285, y: 40, within: 10}
  require: [range(gripper.angle) <= 2]
  minimize: max(P.acceleration)
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
