psalm: 1
name: Four poses with no answer
four_bar:
  constraints: {four_bar_type: crank-rocker, transmission: [88, 92]}
  poses:
    - {x: 1.4159, y: 1.9161, angle: 0}
    - {x: 1.6345, y: 1.7778, angle: 3.6292}
    - {x: 1.6356, y: 1.6369, angle: 13.5386}
    - {x: 0.8147, y: 1.4919, angle: 51.89}
