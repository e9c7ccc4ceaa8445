# A parallelogram drawn above its pivots and analyzed below them, with a change point on the way there.
# Source: https://github.com/KmolYuan/Pyslvs-UI/issues/36; numbers ours
# Right: C = B + (100, 0) = (100, -40) at 270 and the bar stays level.
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [0, 40]
    C: [100, 40]
    D: [100, 0]
  links:
    frame: [A, D]
    crank: [A, B]
    bar: [B, C]
    follower: [C, D]
  input: crank
input: {from: 200, to: 270, step: 10}
