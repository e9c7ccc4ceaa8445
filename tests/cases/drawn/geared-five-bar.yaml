# A five-bar whose second link turns three times as fast as the crank.
# Source: numbers from https://github.com/gabemorris12/mechanism examples, times 10
# Right: at 90 (planet at 270), C = (60.000, 80.000).
psalm: 1
units: mm
sketch:
  joints:
    O: [0, 0]
    A: [35.1033, 19.177]
    B: [37.9328, 59.0768]
    C: [129.372, 99.5599]
    D: [120, 0]
  links:
    frame: [O, D]
    crank: [O, A]
    planet: [A, B]
    left: [B, C]
    right: [C, D]
  input: crank
  gears:
    - {links: [crank, planet], ratio: 3}
