psalm: 1
name: Three points with timing
units: mm
search: {links: 4, lengths: [10, 200]}
synthesis:
  constraints: {full_rotation: true}
  goals:
    - point: P
      targets: [{input: 0, x: 60, y: 40}, {input: 90, x: 27, y: 82}, {input: 200, x: -23, y: 30}]
