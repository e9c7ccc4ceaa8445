psalm: 1
name: Free timing
units: mm
frame: {A: [0, 0], D: [100, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: {value: 43.455509694121965, min: 20, max: 60}}
      - {arc: B-C, link: coupler, length: {value: 99.82644668505648, min: 30, max: 150}}
      - {arc: C-D, link: rocker, length: {value: 79.5463888886309, min: 50, max: 110}}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 50, angle: 30}
synthesis:
  constraints: {transmission: [25, 155]}
  goals:
    - point: P
      targets: [{x: 60, y: 66}, {x: 27, y: 82}, {x: -7, y: 65}, {x: -23, y: 30}]
