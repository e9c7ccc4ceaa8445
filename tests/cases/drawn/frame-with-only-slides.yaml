# A trammel, which has no pin on the frame.
# Source: PMKS+ library; numbers ours
# Right: 20 to the left of the drawing, A = (60.000, 0.000), B = (0.000, 80.000), T = (30.000, 40.000).
psalm: 1
units: mm
sketch:
  joints:
    A: [80, 0]
    B: [0, 60]
    T: [40, 30]
  links:
    frame: []
    bar: [A, B, T]
    xblock: [A]
    yblock: [B]
  slides:
    - {link: xblock, guide: frame, angle: 0, input: true}
    - {link: yblock, guide: frame, angle: 90}
input: {from: -20, to: 0}
