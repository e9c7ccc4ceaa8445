# A Stephenson III whose output rests for a quarter of a turn, then swings 30° and back. The numbers are ours.
psalm: 1
name: Six-bar dwell
units: mm
frame:
  A: [0, 0]
  D: [{value: 91.9, min: 60, max: 160}, 0]
  G: [{value: -150.0, min: -150, max: 250}, {value: -99.8, min: -150, max: 200}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 20.0, min: 20, max: 50}}
      - {arc: B-C, link: coupler, length: {value: 59.8, min: 40, max: 180}}
      - {arc: C-D, link: rocker, length: {value: 64.7, min: 40, max: 180}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: coupler, length: {value: 123.5, min: 30, max: 180}, angle: {value: 282.3, min: 30, max: 330}}
      - {arc: E-F, link: rod, length: {value: 110.9, min: 40, max: 200}}
      - {arc: F-G, link: output, length: {value: 94.1, min: 40, max: 160}}
      - G-A
input: {rpm: 60}
synthesis:
  objective: minimax
  constraints: {full_rotation: true, transmission: [40, 140]}
  goals:
    - link: output
      input_offset: {value: -170.1, min: -180, max: 180}
      angle_offset: {value: -99.2, min: -180, max: 180}
      targets:
        - {input: 0, angle: 0}
        - {input: 6, angle: 0}
        - {input: 12, angle: 0}
        - {input: 18, angle: 0}
        - {input: 24, angle: 0}
        - {input: 30, angle: 0}
        - {input: 36, angle: 0}
        - {input: 42, angle: 0}
        - {input: 48, angle: 0}
        - {input: 54, angle: 0}
        - {input: 60, angle: 0}
        - {input: 66, angle: 0}
        - {input: 72, angle: 0}
        - {input: 78, angle: 0}
        - {input: 84, angle: 0}
        - {input: 90, angle: 0}
        - {input: 225, angle: 30, omega: 0}
