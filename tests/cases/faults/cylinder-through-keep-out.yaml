psalm: 1
units: mm
frame:
  A: [{min: 50, max: 600}, {min: -400, max: -60}]
  D: [0, 0]
loops:
  - closure: any
    arcs:
      - {arc: A-B, link: barrel, length: 0}
      - {arc: B-C, link: rod, guide: barrel, angle: 0, input: true}
      - {arc: C-D, link: lid, length: {min: 80, max: 500}}
      - D-A
input: {from: 300, to: 500, step: 10}
synthesis:
  constraints:
    transmission: [40, 140]
    keep_out: [{circle: {centre: [230, -100], radius: 40}, clearance: 10}]
  goals:
    - link: lid
      angle_offset: 180
      targets: [{input: 300, angle: 0}, {input: 500, angle: 80}]
