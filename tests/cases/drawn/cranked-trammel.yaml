# An ellipse trammel turned by a crank at the middle of its bar: one block adds no constraint.
# The numbers are ours.
# Right: T = (150 cos u, -50 sin u), so (-150, 0) at 180.
psalm: 1
units: mm
sketch:
  joints:
    O: [0, 0]
    A: [80, 0]
    B: [0, 60]
    T: [120, -30]
    K: [40, 30]
  links:
    frame: [O]
    crank: [O, K]
    bar: [A, B, T, K]
    xblock: [A]
    yblock: [B]
  slides:
    - {link: xblock, guide: frame, angle: 0}
    - {link: yblock, guide: frame, angle: 90}
  input: crank
input: [40, 180]
