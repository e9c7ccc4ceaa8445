psalm: 1
units: mm
search:
  links: 4
  input_pivot: [0, -60]
  pivots: [[60, -70], [80, -50]]
  lengths: [40, 70]
synthesis:
  constraints: {transmission: [75, 105]}
  goals:
    - point: P
      targets: [{x: 50, y: 10}, {x: 25, y: 20}, {x: 0, y: 20}, {x: -25, y: 10}, {x: -45, y: -10}]
