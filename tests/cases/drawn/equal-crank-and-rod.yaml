# Crank and rod of equal length, as in a Scott Russell linkage: at 90 the ram passes through the pivot.
# The numbers are ours.
# Right: x = 100 cos(input), so C = (-100, 0) at 180.
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [40, 30]
    C: [80, 0]
  links:
    frame: [A]
    crank: [A, B]
    rod: [B, C]
    ram: [C]
  slides:
    - {link: ram, guide: frame, angle: 0}
  input: crank
input: {from: 40, to: 180, step: 10}
