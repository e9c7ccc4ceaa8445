# Martin (2007), example 4.3.
psalm: 1
name: Double-rocker from numerical pivot curves
four_bar:
  constraints: {four_bar_type: double-rocker}
  sweep: {coordinate: x, from: 0, to: 1.6, step: 0.2}
  poses:
    - {x: 0.5728, y: 1.4741, angle: 0}
    - {x: 0.4085, y: 1.4473, angle: -1.1491}
    - {x: 0.2504, y: 1.3891, angle: -2.432}
    - {x: 0.1046, y: 1.2989, angle: -4.0113}
    - {x: -0.0217, y: 1.1749, angle: -6.2624}
