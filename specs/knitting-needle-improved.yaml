# The needles rise 20° by 120° of the shaft, and rest at the bottom from 240° to 360° for the underlap.
# The values are what `psalm synthesize knitting-needle.yaml --round 0.1` finds.
# The problem is the PSALM thesis's; the numbers are ours. A is the main shaft. The frame, the eccentric and the
# last lever are standard parts, and stay as they are.
psalm: 1
name: Warp-knitting needle bar, eight-bar, improved
units: mm
parameters:
  key: {value: 147.9, min: -180, max: 180}     # the eccentric's angle when the shaft is at 0°
frame: {A: [0, 0], D: [130, 40], G: [190, 170], J: [100, 280]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: eccentric, length: {value: 20, tol: 0.02}}
      - {arc: B-C, link: rod1, length: {value: 50.0, min: 50, max: 220, tol: 0.02}}
      - {arc: C-D, link: lever1, length: {value: 129.0, min: 35, max: 130, tol: 0.02}}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - {arc: D-E, link: lever1, length: {value: 116.2, min: 35, max: 130, tol: 0.02}, angle: {value: 88.2, min: -180, max: 180}}
      - {arc: E-F, link: rod2, length: {value: 53.0, min: 50, max: 220, tol: 0.02}}
      - {arc: F-G, link: lever2, length: {value: 35.1, min: 35, max: 130, tol: 0.02}}
      - G-A
  - closure: -1
    arcs:
      - A-G
      - {arc: G-H, link: lever2, length: {value: 83.0, min: 35, max: 130, tol: 0.02}, angle: {value: 169.9, min: -180, max: 180}}
      - {arc: H-I, link: rod3, length: {value: 51.4, min: 50, max: 220, tol: 0.02}}
      - {arc: I-J, link: needle_lever, length: {value: 60, tol: 0.02}}
      - J-A
input: {rpm: 1000}
masses:
  all: {section: {width: 16, thickness: 8}, density: 2700}
balance: {links: [eccentric, lever1, lever2, needle_lever], radius: 40}
measures:
  stroke: abs(at(needle_lever.angle, key + 120) - at(needle_lever.angle, key + 300))
  dwell: range(needle_lever.angle, key + 240, key + 360)
synthesis:
  constraints: {full_rotation: true, transmission: [40, 140]}
  require:
    - stroke >= 20
    - dwell <= 0.01 * stroke
  minimize: max(abs(needle_lever.alpha))
  designed_for: {range: [0.0, 360.0], direction: 1, steps: [0.1, 0.1]}
