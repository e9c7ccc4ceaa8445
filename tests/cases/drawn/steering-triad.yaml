# A steering arm pushes a drag link that hangs on two idlers: a triad.
# The numbers are ours.
# Right: at -60, C = (169.760, -47.755), E = (118.651, -86.328), F = (318.572, -91.970) (Newton).
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [-0, -40]
    C: [150, -50]
    E: [100, -90]
    F: [300, -90]
    G: [90, 10]
    H: [320, 10]
  links:
    frame: [A, G, H]
    crank: [A, B]
    push: [B, C]
    drag: [C, E, F]
    left: [E, G]
    right: [F, H]
  input: crank
input: [-90, -60]
