psalm: 1
name: An input offset
units: mm
frame: {A: [0, 0], D: [100, 0]}
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 44.14585498367869, min: 20, max: 60}}
      - {arc: B-C, link: coupler, length: {value: 109.7281601365691, min: 30, max: 150}}
      - {arc: C-D, link: rocker, length: {value: 84.55838737433177, min: 50, max: 110}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 30}
synthesis:
  constraints: {full_rotation: true, transmission: [30, 150]}
  goals:
    - link: rocker
      input_offset: {value: 170.07916698055215, min: -180, max: 180}
      angle_offset: {value: -46.32409409932552, min: -180, max: 180}
      targets: {formula: y = x^2, x: [1, 2], count: 7, input: [0, 90], angle: [0, 40]}
