psalm: 1
name: y = 1/x at three precision points
units: mm
frame: {A: [0.0, 0.0], D: [100.0, 0.0]}
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: 247.49897339161103}
      - {arc: B-C, link: coupler, length: 91.2054041830212}
      - {arc: C-D, link: follower, length: 247.43284669654213}
      - D-A
input: {from: 30.0, to: 120.0}
synthesis:
  angle_scale: 1.0
  goals:
    - link: follower
      input_offset: 0.0
      angle_offset: 0.0
      targets: {formula: y = 1/x, x: [1.0, 2.0], count: 21, input: [30.0, 120.0], angle: [240.0, 330.0]}
