# By virtual work the cylinder's force is 10 lbf × its length / 3 in. The numbers are ours.
psalm: 1
units: in
sketch:
  joints: {A: [0, 0], D: [0, 6], B: [20, 0], C: [20, 6], M: [6, 0], F: [0, -10], W: [26, 3]}
  links: {frame: [A, D, F], lower: [A, B, M], carriage: [B, C, W], upper: [C, D], barrel: [F], rod: [M]}
  slides: [{link: rod, guide: barrel, through: F, input: true}]
input: {from: 9, to: 15, step: 1, speed: 0 in/s}
loads: {forces: [{point: W, x: 0, y: -10 lbf}]}
show_units: [lbf, lbf·in, lb]
