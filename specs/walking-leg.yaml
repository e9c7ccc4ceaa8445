# A six-bar leg whose foot moves level and at a steady pace for half a turn, then lifts 35 mm to return.
# With a second leg half a turn behind, the body does not bob. The numbers are ours.
psalm: 1
name: Walking leg
units: mm
parameters:
  touch: {value: 144.8, min: -180, max: 180}     # the crank's angle when the foot comes down
frame:
  A: [{value: -51.9, min: -100, max: 100}, {value: 212.7, min: 130, max: 220}]
  D: [{value: -3.9, min: -150, max: 150}, {value: 259.4, min: 110, max: 260}]
  G: [{value: 62.1, min: -150, max: 150}, {value: 110.0, min: 110, max: 260}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 17.1, min: 15, max: 50}}
      - {arc: B-C, link: coupler, length: {value: 62.2, min: 40, max: 160}}
      - {arc: C-D, link: rocker, length: {value: 43.1, min: 40, max: 160}}
      - D-A
  - closure: -1
    arcs:
      - A-B
      - {arc: B-E, link: coupler, length: {value: 136.9, min: 30, max: 160}, angle: {value: -16.6, min: -180, max: 180}}
      - {arc: E-F, link: leg, length: {value: 52.0, min: 40, max: 160}}
      - {arc: F-G, link: hip, length: {value: 61.1, min: 40, max: 160}}
      - G-A
points:
  - {arc: E-P, link: leg, length: {value: 219.9, min: 60, max: 220}, angle: {value: 24.5, min: -180, max: 180}}     # the foot
input: {rpm: 40}
measures:
  slip: range(P.x - input * 120 / 180, touch, touch + 180)     # against a steady stride of 120 mm
synthesis:
  constraints:
    full_rotation: true
    transmission: [35, 145]
    envelope: {box: [[-220, 70], [220, 320]]}     # every joint stays well off the ground
    keep_out:
      - {box: [[-220, -30], [220, -1]]}             # the ground, give or take 1 mm
  require:
    - max(P.y, touch, touch + 180) <= 1
    - slip <= 3
    - abs(at(P.x, touch + 90)) <= 20
    - at(P.y, touch + 270) >= 35
  minimize: max(P.acceleration)
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
