# A scissor lift whose cylinder joins its two arms.
# Source: https://blog.rectorsquid.com/simulating-more-complex-linkages/; numbers ours
# Right: at 440, T = (0.000, 798.123), F = (602.495, 0.000) (Newton).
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
    K: [200, 150]
    Q: [160, 480]
  links:
    frame: [A]
    arm1: [A, M, U, K]
    arm2: [F, M, T, Q]
    foot: [F]
    deck: [T, X]
    roller: [U]
    barrel: [K]
    rod: [Q]
  slides:
    - {link: foot, guide: frame, angle: 0}
    - {link: roller, guide: deck, angle: 0}
    - {link: rod, guide: barrel, through: K, input: true}
input: {from: 340, to: 440, step: 20}
