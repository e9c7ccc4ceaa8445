# A scissor lift whose cylinder runs from the frame to the sliding foot.
# Source: https://www.firgelliauto.com/blogs/news/scissor-lift-force-calculation-the-complete-engineering-guide; numbers ours
# Right: at 600, T = (0.000, 800.000); height = sqrt(1000^2 - L^2).
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    F: [800, 0]
    M: [400, 300]
    T: [0, 600]
    U: [800, 600]
    X: [1000, 600]
  links:
    frame: [A]
    arm1: [A, M, U]
    arm2: [F, M, T]
    foot: [F]
    deck: [T, X]
    roller: [U]
    barrel: [A]
    rod: [F]
  slides:
    - {link: foot, guide: frame, angle: 0}
    - {link: roller, guide: deck, angle: 0}
    - {link: rod, guide: barrel, through: A, input: true}
input: {from: 800, to: 600, step: 50}
