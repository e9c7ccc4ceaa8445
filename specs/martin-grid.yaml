# Martin (2007), example 4.1, on his own grid of β2 and the branch of his equation 2.18.
psalm: 1
name: Martin's crank-rocker, on his grid
four_bar:
  constraints: {four_bar_type: crank-rocker, transmission: [40, 140]}
  beta2: {from: 0.05 rad, to: 0.75 rad, step: 0.05 rad, branch: 1}
  poses:
    - {x: 1.4159, y: 1.9161, angle: 0}
    - {x: 1.6345, y: 1.7778, angle: 3.6292}
    - {x: 1.6356, y: 1.6369, angle: 13.5386}
    - {x: 0.8147, y: 1.4919, angle: 51.89}
