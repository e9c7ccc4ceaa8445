# A parallelogram lift whose cylinder runs from the frame to the head.
# The numbers are ours.
# Right: at 1100, B = (780.625, 625.000) (Newton).
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    D: [0, 300]
    B: [1000, 0]
    C: [1000, 300]
    Q: [1000, 150]
  links:
    frame: [A, D]
    lower: [A, B]
    upper: [D, C]
    head: [B, C, Q]
    barrel: [A]
    rod: [Q]
  slides:
    - {link: rod, guide: barrel, through: A, input: true}
input: {from: 1020, to: 1100, step: 20}
