# The one eight-bar with no four-bar in it. Whichever link is driven, the other six must be placed together.
psalm: 1
name: Double butterfly
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [-12, 9]
    C: [15, 8]
    D: [-110, 150]
    E: [110, 130]
    F: [-120, 0]
    G: [130, 0]
    H: [-170, -20]
    K: [170, -50]
    M: [20, 110]
  links:
    frame: [A, H, K]
    crank: [A, B, C]
    left_rod: [B, F]
    right_rod: [C, G]
    left_wing: [F, D, M]
    right_wing: [G, E, M]
    left_leg: [H, D]
    right_leg: [K, E]
  input: crank
input: {from: 0, to: 360, step: 5, rpm: 30}
