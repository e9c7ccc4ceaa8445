# A six-bar leg whose foot moves level and at a steady pace for half a turn, then lifts 35 mm to return.
# With a second leg half a turn behind, the body does not bob. The numbers are ours.
psalm: 1
name: Walking leg
units: mm
frame:
  A: [{value: -4.9, min: -100, max: 100}, {value: 220.0, min: 130, max: 220}]
  D: [{value: 34.0, min: -150, max: 150}, {value: 238.5, min: 110, max: 260}]
  G: [{value: 44.9, min: -150, max: 150}, {value: 110.0, min: 110, max: 260}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 16.5, min: 15, max: 50}}
      - {arc: B-C, link: coupler, length: {value: 45.6, min: 40, max: 160}}
      - {arc: C-D, link: rocker, length: {value: 42.0, min: 40, max: 160}}
      - D-A
  - closure: -1
    arcs:
      - A-B
      - {arc: B-E, link: coupler, length: {value: 94.3, min: 30, max: 160}, angle: {value: -1.5, min: -180, max: 180}}
      - {arc: E-F, link: leg, length: {value: 42.9, min: 40, max: 160}}
      - {arc: F-G, link: hip, length: {value: 73.4, min: 40, max: 160}}
      - G-A
points:
  - {arc: E-P, link: leg, length: {value: 193.3, min: 60, max: 220}, angle: {value: 70.0, min: -180, max: 180}}     # the foot
input: {rpm: 40}
synthesis:
  objective: minimax
  constraints:
    full_rotation: true
    transmission: [35, 145]
    envelope: {box: [[-220, 70], [220, 320]]}     # every joint stays well off the ground
    keep_out:
      - {box: [[-220, -30], [220, -1]]}             # the ground, give or take 1 mm
  goals:
    - point: P
      input_offset: {value: 120.6, min: -180, max: 180}
      targets:
        - {input: 0, x: -60, y: 0}
        - {input: 15, x: -50, y: 0}
        - {input: 30, x: -40, y: 0}
        - {input: 45, x: -30, y: 0}
        - {input: 60, x: -20, y: 0}
        - {input: 75, x: -10, y: 0}
        - {input: 90, x: 0, y: 0}
        - {input: 105, x: 10, y: 0}
        - {input: 120, x: 20, y: 0}
        - {input: 135, x: 30, y: 0}
        - {input: 150, x: 40, y: 0}
        - {input: 165, x: 50, y: 0}
        - {input: 180, x: 60, y: 0}
        - {input: 225, y: 15, weight: 0.01}
        - {input: 270, y: 35, weight: 0.1}
        - {input: 315, y: 25, weight: 0.01}
