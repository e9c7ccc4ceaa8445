# The guides rest behind the raised needles from 100° to 140°, and in front of the lowered ones from 250° to 350°.
# The values are a working design with no dwell, which `psalm synthesize` improves.
# The problem is the PSALM thesis's; the numbers are ours. A is the main shaft. The frame, the eccentric and the
# last lever are standard parts, and stay as they are.
psalm: 1
name: Warp-knitting guide bar, ten-bar
units: mm
parameters:
  key: {value: -71.0, min: -180, max: 180}     # the eccentric's angle when the shaft is at 0°
frame: {A: [0, 0], D: [-130, 40], G: [-200, 170], J: [-170, 310], M: [-40, 380]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: eccentric, length: {value: 20, tol: 0.02}}
      - {arc: B-C, link: rod1, length: {value: 93.0, min: 50, max: 220, tol: 0.02}}
      - {arc: C-D, link: lever1, length: {value: 129.0, min: 35, max: 130, tol: 0.02}}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - {arc: D-E, link: lever1, length: {value: 82.0, min: 35, max: 130, tol: 0.02}, angle: {value: -32.0, min: -180, max: 180}}
      - {arc: E-F, link: rod2, length: {value: 104.0, min: 50, max: 220, tol: 0.02}}
      - {arc: F-G, link: lever2, length: {value: 108.0, min: 35, max: 130, tol: 0.02}}
      - G-A
  - closure: 1
    arcs:
      - A-G
      - {arc: G-H, link: lever2, length: {value: 79.0, min: 35, max: 130, tol: 0.02}, angle: {value: 50.0, min: -180, max: 180}}
      - {arc: H-I, link: rod3, length: {value: 128.0, min: 50, max: 220, tol: 0.02}}
      - {arc: I-J, link: lever3, length: {value: 83.0, min: 35, max: 130, tol: 0.02}}
      - J-A
  - closure: 1
    arcs:
      - A-J
      - {arc: J-K, link: lever3, length: {value: 59.0, min: 35, max: 130, tol: 0.02}, angle: {value: 19.0, min: -180, max: 180}}
      - {arc: K-L, link: rod4, length: {value: 71.0, min: 50, max: 220, tol: 0.02}}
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
