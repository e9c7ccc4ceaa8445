psalm: 1
name: A slider-crank with masses, a load and a return spring
units: mm
frame: {A: [0, 0], D: [260, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 40}
      - {arc: B-C, link: rod, length: 140}
      - {arc: C-D, link: piston, guide: frame, angle: 180}
      - D-A
input: {step: 2, rpm: 900}
masses:
  crank: {mass: 0.6, centre: [12, 0], inertia: 450}
  rod: {mass: 0.35, centre: [45, 0], inertia: 900}
  piston: {mass: 0.5, centre: [0, 0]}
loads:
  gravity: true
  forces:
    - {point: C, link: piston, x: -200}
  springs:
    - {between: [C, D], links: [piston, frame], stiffness: 2, free_length: 170}    # N/mm
