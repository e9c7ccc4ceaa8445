# The band is slack at 30° and 60°, where it is 100 and 51.8 mm long.
# After https://www.vexforum.com/t/reconsidering-dr4b-rubber-banding/51462; the numbers are ours.
psalm: 1
units: mm
sketch:
  joints: {A: [0, 0], D: [0, 100], B: [300, 0], C: [300, 100], K: [100, 0]}
  links: {frame: [A, D], lower: [A, B, K], head: [B, C], upper: [C, D]}
  input: lower
input: {at: [-30, 0, 30, 60], speed: 0 rpm}
loads:
  springs: [{between: [K, D], stiffness: 0.5, free_length: 110, slack: true}]
