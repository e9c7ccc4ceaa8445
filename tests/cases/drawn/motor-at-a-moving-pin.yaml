# The motor sits at C and turns the coupler against the rocker, as in a fan head or a knee.
# Source: https://github.com/PMKS-Web/PMKSWeb/pull/230; numbers rounded from its example
# Right: with the coupler turned 20 degrees anticlockwise against the rocker, C = (372.442, 248.476), T = (238.556, 316.111) (Newton).
psalm: 1
units: mm
sketch:
  joints:
    O: [0, 0]
    A: [45, 143]
    C: [330, 240]
    D: [400, 0]
    T: [210, 330]
  links:
    frame: [O, D]
    crank: [O, A]
    coupler: [A, C, T]
    rocker: [C, D]
  input: {link: coupler, against: rocker}
