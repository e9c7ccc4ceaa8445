# Gears of 20 and 40 teeth mesh between the two cranks, so P's path closes after two turns of the input.
psalm: 1
name: Geared five-bar
units: mm
sketch:
  joints: {A: [0, 0], B: [0, 20], P: [85, 90], C: [150, 0], D: [120, 0]}
  links:
    frame: [A, D]
    pinion: [A, B]
    left: [B, P]
    right: [P, C]
    wheel: [D, C]
  gears:
    - {links: [pinion, wheel], ratio: -20/40}
  input: pinion
input: {step: 2, rpm: 60}
