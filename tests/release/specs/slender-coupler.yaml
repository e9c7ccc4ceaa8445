psalm: 1
name: A crank-rocker with a slender coupler
units: mm
frame: {A: [0, 0], D: [350, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 60}
      - {arc: B-C, link: coupler, length: 360}
      - {arc: C-D, link: rocker, length: 180}
      - D-A
input: {rpm: 600}
masses:
  coupler: {section: {width: 4, thickness: 20}, material: steel}    # the width lies in the plane of motion
  rocker: {mass: 0.5, centre: [90, 0], inertia: 1400}
