# A quarter turn of the handle brings the ram down 30 mm, against 5 kN over the last 2 mm. The numbers are ours.
psalm: 1
name: Hand toggle press
units: mm
parameters:
  start: {value: -100.4, min: -180, max: 180}
frame:
  A: [{value: -160.0, min: -160, max: -70}, {value: 88.9, min: 60, max: 180}]
  D: [0, {value: 179.1, min: 110, max: 180}]
  G: [0, 0]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: lever, length: {value: 28.2, min: 25, max: 60}}
      - {arc: B-C, link: pitman, length: {value: 122.5, min: 40, max: 140}}
      - {arc: C-D, link: upper_toggle, length: {value: 90.0, min: 50, max: 90}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: lower_toggle, length: {value: 90.0, min: 50, max: 90}}
      - {arc: F-G, link: ram, guide: frame, angle: -90}
      - G-A
points:
  - {arc: A-H, link: lever, length: 400, angle: -120}
input: {from: start, to: start + 90}
loads:
  forces: [{point: F, link: ram, y: 5 kN, when: [F.y <= min(F.y) + 2, falling(F.y)]}]
  hand: H
friction:
  all: {coefficient: 0.1, diameter: 12}
  ram: {length: 60}
sizing: {bearing_pressure: 40 MPa, bearing_length: 12, shear_stress: 100 MPa, shear_planes: 2}
synthesis:
  constraints: {transmission: [35, 145]}
  require:
    - 0 <= at(F.y, start + 90) <= 0.2
    - at(F.y, start) - at(F.y, start + 90) >= 30
    - ratio(F.y, input) <= 0
    - upper_toggle.angle <= 86          # 4° short of toggle, so that it cannot go over
  minimize: max(hand_force)
  designed_for: {range: [-100.4, -10.400000000000006], direction: 1, steps: [0.1, 0.1]}
