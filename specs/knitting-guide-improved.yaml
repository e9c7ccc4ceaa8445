# The guides rest behind the raised needles from 100° to 140°, and in front of the lowered ones from 250° to 350°.
# The values are what `psalm synthesize knitting-guide.yaml --round 0.1` finds.
# The problem is the PSALM thesis's; the numbers are ours. A is the main shaft. The frame, the eccentric and the
# last lever are standard parts, and stay as they are.
psalm: 1
name: Warp-knitting guide bar, ten-bar, improved
units: mm
parameters:
  key: {value: -93.4, min: -180, max: 180}     # the eccentric's angle when the shaft is at 0°
frame: {A: [0, 0], D: [-130, 40], G: [-200, 170], J: [-170, 310], M: [-40, 380]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: eccentric, length: {value: 20, tol: 0.02}}
      - {arc: B-C, link: rod1, length: {value: 102.0, min: 50, max: 220, tol: 0.02}}
      - {arc: C-D, link: lever1, length: {value: 95.2, min: 35, max: 130, tol: 0.02}}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - {arc: D-E, link: lever1, length: {value: 129.8, min: 35, max: 130, tol: 0.02}, angle: {value: 27.4, min: -180, max: 180}}
      - {arc: E-F, link: rod2, length: {value: 50.1, min: 50, max: 220, tol: 0.02}}
      - {arc: F-G, link: lever2, length: {value: 41.9, min: 35, max: 130, tol: 0.02}}
      - G-A
  - closure: 1
    arcs:
      - A-G
      - {arc: G-H, link: lever2, length: {value: 92.1, min: 35, max: 130, tol: 0.02}, angle: {value: 107.0, min: -180, max: 180}}
      - {arc: H-I, link: rod3, length: {value: 86.3, min: 50, max: 220, tol: 0.02}}
      - {arc: I-J, link: lever3, length: {value: 54.7, min: 35, max: 130, tol: 0.02}}
      - J-A
  - closure: 1
    arcs:
      - A-J
      - {arc: J-K, link: lever3, length: {value: 38.4, min: 35, max: 130, tol: 0.02}, angle: {value: -141.6, min: -180, max: 180}}
      - {arc: K-L, link: rod4, length: {value: 166.9, min: 50, max: 220, tol: 0.02}}
      - {arc: L-M, link: guide_lever, length: {value: 60, tol: 0.02}}
      - M-A
input: {rpm: 1000}
masses:
  all: {section: {width: 16, thickness: 8}, density: 2700}
balance: {links: [eccentric, lever1, lever2, lever3, guide_lever], radius: 40}
measures:
  stroke: abs(at(guide_lever.angle, key + 120) - at(guide_lever.angle, key + 300))
  dwell_behind: range(guide_lever.angle, key + 100, key + 140)
  dwell_in_front: range(guide_lever.angle, key + 250, key + 350)
synthesis:
  constraints: {full_rotation: true, transmission: [40, 140]}
  require:
    - stroke >= 14
    - dwell_behind <= 0.01 * stroke
    - dwell_in_front <= 0.01 * stroke
  minimize: max(abs(guide_lever.alpha))
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
