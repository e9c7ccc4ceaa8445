# A Stephenson III whose output rests for a quarter of a turn, then swings 30° and back. The numbers are ours.
psalm: 1
name: Six-bar dwell
units: mm
parameters:
  rest: {value: 175.0, min: -180, max: 180}     # the crank's angle when the dwell begins
frame:
  A: [0, 0]
  D: [{value: 160.0, min: 60, max: 160}, 0]
  G: [{value: -148.9, min: -150, max: 250}, {value: 34.2, min: -150, max: 200}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 24.3, min: 20, max: 50}}
      - {arc: B-C, link: coupler, length: {value: 42.7, min: 40, max: 180}}
      - {arc: C-D, link: rocker, length: {value: 151.4, min: 40, max: 180}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: coupler, length: {value: 63.9, min: 30, max: 180}, angle: {value: 282.0, min: 30, max: 330}}
      - {arc: E-F, link: rod, length: {value: 40.2, min: 40, max: 200}}
      - {arc: F-G, link: output, length: {value: 121.7, min: 40, max: 160}}
      - G-A
input: {rpm: 60}
synthesis:
  constraints: {full_rotation: true, transmission: [40, 140]}
  require:
    - range(output.angle) >= 30
    - range(output.angle, rest, rest + 90) <= 0.1
  minimize: max(abs(output.alpha))
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
