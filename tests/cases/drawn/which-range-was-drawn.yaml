# A sketch that assembles over two ranges, of which it can reach only the one it was drawn in.
# Source: numbers rounded from the PMKS+ library, times 100
# Right: drawn at 18.07; from there it reaches only -19.5 to 36.8.
psalm: 1
units: mm
sketch:
  joints:
    O: [0, 0]
    A: [380, 124]
    B: [560, 179]
    P: [320, 340]
  links:
    frame: [O, P]
    crank: [O, A]
    bucket: [A, B]
    tilt: [B, P]
  input: crank
