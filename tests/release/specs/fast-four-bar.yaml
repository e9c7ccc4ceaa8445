psalm: 1
name: A fast crank-rocker to balance
units: mm
frame: {A: [0, 0], D: [250, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 60}
      - {arc: B-C, link: coupler, length: 280}
      - {arc: C-D, link: rocker, length: 160}
      - D-A
input: {step: 2, rpm: 900}
masses:
  crank: {mass: 0.25, centre: [25, 0], inertia: 160}
  coupler: {mass: 0.4, centre: [130, 15], inertia: 3000}
  rocker: {mass: 0.3, centre: [80, 0], inertia: 800}
balance: {links: [crank, rocker], radius: 50}
