psalm: 1
name: Hand toggle press
units: mm
frame:
  A: [{value: -70.1, min: -160, max: -70}, {value: 130.6, min: 60, max: 180}]
  D: [0, {value: 179.9, min: 110, max: 180}]
  G: [0, 0]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: lever, length: {value: 36.6, min: 25, max: 60}}
      - {arc: B-C, link: pitman, length: {value: 43.4, min: 40, max: 140}}
      - {arc: C-D, link: upper_toggle, length: {value: 90.0, min: 50, max: 90}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: lower_toggle, length: {value: 90.0, min: 50, max: 90}}
      - {arc: F-G, link: ram, guide: frame, angle: -90}
      - G-A
synthesis:
  position_scale: 0.1
  constraints: {transmission: [35, 145]}
  goals:
    - point: F
      input_offset: {value: -129.0, min: -180, max: 180}
      targets:
        - {input: 0, y: 30}
        - {input: 60, y: 2, vy: -10}
        - {input: 90, y: 0, vy: -0.5}
loads:
  forces: [{point: F, link: ram, x: 0, y: 5000}]
