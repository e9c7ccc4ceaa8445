psalm: 1
name: Z-bar loader
units: mm
frame:
  A: [{value: 100.0, min: -100, max: 300}, {value: 1222.0, min: 1200, max: 1550}]     # lift cylinder foot
  O: [0, 1900]                                           # boom pivot
  T: [{value: 103.0, min: 50, max: 450}, {value: 1550.0, min: 1550, max: 2000}]       # tilt cylinder foot
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: lift_barrel, length: 0}
      - {arc: B-C, link: lift_rod, guide: lift_barrel, angle: 0, input: true}
      - {arc: C-O, link: boom, length: {value: 1676.0, min: 1000, max: 1700}}
      - O-A
  - closure: -1
    arcs:
      - A-O
      - {arc: O-K, link: boom, length: {value: 1565.0, min: 1300, max: 2000}, angle: {value: 207.8, min: 185, max: 215}}
      - {arc: K-U, link: bellcrank, length: {value: 732.0, min: 500, max: 800}}
      - {arc: U-T, link: tilt_cylinder, length: {value: 1100.0, min: 1100, max: 1700}}
      - T-A
  - closure: 1
    arcs:
      - A-O
      - O-K
      - {arc: K-L, link: bellcrank, length: {value: 613.0, min: 550, max: 850}, angle: {value: 151.1, min: 150, max: 210}}
      - {arc: L-N, link: dogbone, length: {value: 674.0, min: 500, max: 900}}
      - {arc: N-H, link: bucket, length: {value: 301.0, min: 300, max: 450}}
      - {arc: H-O, link: boom, length: 2600, angle: {value: 14.6, min: -15, max: 15}}
      - O-A
input: {from: 1200, to: 1950, step: 25, speed: 130 mm/s}
synthesis:
  objective: minimax
  position_scale: 20
  angle_scale: 2
  constraints: {transmission: {1: [20, 160], all: [25, 155]}}
  goals:
    - point: H
      targets: [{input: 1200, y: 250}, {input: 1950, y: 3800}]
    - link: bucket
      angle_offset: {value: 85.9, min: 60, max: 110}
      targets:
        - {input: 1200, angle: 0}
        - {input: 1275, angle: 0}
        - {input: 1350, angle: 0}
        - {input: 1425, angle: 0}
        - {input: 1500, angle: 0}
        - {input: 1575, angle: 0}
        - {input: 1650, angle: 0}
        - {input: 1725, angle: 0}
        - {input: 1800, angle: 0}
        - {input: 1875, angle: 0}
        - {input: 1950, angle: 0}

