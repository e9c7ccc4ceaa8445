psalm: 1
name: Crank-rocker with a coupler point
units: mm
sketch:
  joints:
    A: [0.0, 0.0]
    D: [100.0, 0.0]
    B: [30.64177772476, 25.71150438746]
    C: [143.18998821049, 67.33962368753]
    P: [62.58159013354, 64.180301916]
  links: {frame: [A, D], crank: [A, B], coupler: [B, C, P], rocker: [C, D]}
  input: crank
input: {from: 0, to: 360, step: 5, rpm: 240}
