# Two arms of 1300 cross at M. The cylinder joins one arm to the other, and a foot and a roller run in slots.
psalm: 1
name: Scissor lift, with its cylinder between the arms
units: mm
sketch:
  joints:
    A: [0, 0]
    F: [1200, 0]
    M: [600, 250]
    T: [0, 500]
    U: [1200, 500]
    K: [960, 100]
    Q: [840, 350]
    L: [650, 500]
    X: [1400, 500]
  links:
    frame: [A]
    inner_arm: [A, M, U, Q]
    outer_arm: [F, M, T, K]
    deck: [T, X, L]
    barrel: [K]
    rod: [Q]
  slides:
    - {pin: F, guide: frame, angle: 0}
    - {pin: U, guide: deck, angle: 0}
    - {link: rod, guide: barrel, through: K, input: true}
input: {from: 260, to: 460, step: 10, speed: 20 mm/s}
loads:
  forces: [{point: L, x: 0, y: -5000}]
measures:
  height: T.y
