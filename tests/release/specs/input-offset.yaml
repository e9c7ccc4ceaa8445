psalm: 1
name: An input offset
units: mm
frame: {A: [0, 0], D: [100, 0]}
loops:
  - closure: any
    arcs:
      - {arc: A-B, link: crank, length: {min: 20, max: 60}}
      - {arc: B-C, link: coupler, length: {min: 30, max: 150}}
      - {arc: C-D, link: rocker, length: {min: 50, max: 110}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 30}
synthesis:
  constraints: {full_rotation: true, transmission: [30, 150]}
  goals:
    - link: rocker
      input_offset: {min: -180, max: 180}
      angle_offset: {min: -180, max: 180}
      targets: {formula: y = x^2, x: [1, 2], count: 7, input: [0, 90], angle: [0, 40]}
