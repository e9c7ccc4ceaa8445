# A knuckle press: the ram comes down 60 mm, and stays within 0.1 mm of the bottom for 60° of the crank while the
# work is coined. The numbers are ours.
psalm: 1
name: Toggle press
units: mm
parameters:
  coin: {value: -45.9, min: -180, max: 180}     # the crank's angle when the coining begins
frame:
  A: [{value: -361.8, min: -450, max: -150}, {value: 267.3, min: 100, max: 400}]
  D: [0, {value: 445.4, min: 300, max: 520}]                     # the knuckle hangs above the ram
  G: [0, 0]                                # the ram's pin at the bottom of its stroke
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 56.3, min: 30, max: 90}}
      - {arc: B-C, link: pitman, length: {value: 323.9, min: 150, max: 450}}
      - {arc: C-D, link: upper_toggle, length: {value: 279.8, min: 120, max: 280}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: lower_toggle, length: {value: 165.6, min: 120, max: 280}}
      - {arc: F-G, link: ram, guide: frame, angle: -90}
      - G-A
input: {rpm: 50}
synthesis:
  constraints: {full_rotation: true, transmission: [45, 135]}
  require:
    - F.y >= 0
    - max(F.y, coin, coin + 60) <= 0.1
    - max(F.y) >= 60
  minimize: max(abs(F.ay))
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
