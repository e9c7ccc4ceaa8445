psalm: 1
name: y = 1/x at three precision points
units: mm
four_bar:
  function: {formula: y = 1/x, x: [1, 2], input: [30, 120], angle: [240, 330], points: 3, ground: 100}
