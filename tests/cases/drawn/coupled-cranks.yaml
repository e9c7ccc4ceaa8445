# Four equal cranks under one rod. The spare cranks add no constraint, and keep the rod from crossing over at 180.
# The numbers are ours.
# Right: at 270, B = (0, -50), C = (100, -50), G = (300, -50): the rod only translates.
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [30, 40]
    C: [130, 40]
    D: [100, 0]
    E: [230, 40]
    F: [200, 0]
    G: [330, 40]
    H: [300, 0]
  links:
    frame: [A, D, F, H]
    crank: [A, B]
    bar: [B, C, E, G]
    second: [C, D]
    third: [E, F]
    fourth: [G, H]
  input: crank
input: [60, 270]
