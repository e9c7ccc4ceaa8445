# A parallelogram that stays one through its change point.
# Source: https://github.com/KmolYuan/Pyslvs-UI/issues/36; numbers ours
# Right: C = (100, -40) at 270.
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
input: {from: 90, to: 270, step: 10}
