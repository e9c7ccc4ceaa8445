# Martin (2007), example 4.2. The numerical pivot curves are exact for poses 2 to 5 and approximate at pose 1.
psalm: 1
name: Drag link from numerical pivot curves
four_bar:
  constraints: {four_bar_type: double-crank, transmission: [40, 140]}
  sweep: {coordinate: x, from: 0.5, to: 5, step: 0.5}
  poses:
    - {x: 2.1949, y: 2.9022, angle: 0}
    - {x: 1.5406, y: 3.0443, angle: 4.81}
    - {x: 0.8728, y: 3.0498, angle: 10.1338}
    - {x: 0.2208, y: 2.9234, angle: 16.0919}
    - {x: -0.3897, y: 2.6754, angle: 22.7946}
