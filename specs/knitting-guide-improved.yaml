# The guides rest behind the raised needles from 100° to 140°, and in front of the lowered ones from 250° to 350°.
# The values are what `psalm synthesize knitting-guide.yaml --round 0.1` finds.
# The problem is the PSALM thesis's; the numbers are ours. A is the main shaft. The frame, the eccentric and the
# last lever are standard parts, and stay as they are.
psalm: 1
name: Warp-knitting guide bar, ten-bar, improved
units: mm
frame: {A: [0, 0], D: [-130, 40], G: [-200, 170], J: [-170, 310], M: [-40, 380]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: eccentric, length: {value: 20, tol: 0.02}}
      - {arc: B-C, link: rod1, length: {value: 129.4, min: 50, max: 220, tol: 0.02}}
      - {arc: C-D, link: lever1, length: {value: 49.3, min: 35, max: 130, tol: 0.02}}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - {arc: D-E, link: lever1, length: {value: 103.9, min: 35, max: 130, tol: 0.02}, angle: {value: 26.1, min: -180, max: 180}}
      - {arc: E-F, link: rod2, length: {value: 64.3, min: 50, max: 220, tol: 0.02}}
      - {arc: F-G, link: lever2, length: {value: 63.4, min: 35, max: 130, tol: 0.02}}
      - G-A
  - closure: 1
    arcs:
      - A-G
      - {arc: G-H, link: lever2, length: {value: 35.0, min: 35, max: 130, tol: 0.02}, angle: {value: 13.6, min: -180, max: 180}}
      - {arc: H-I, link: rod3, length: {value: 70.5, min: 50, max: 220, tol: 0.02}}
      - {arc: I-J, link: lever3, length: {value: 69.4, min: 35, max: 130, tol: 0.02}}
      - J-A
  - closure: 1
    arcs:
      - A-J
      - {arc: J-K, link: lever3, length: {value: 61.8, min: 35, max: 130, tol: 0.02}, angle: {value: 19.8, min: -180, max: 180}}
      - {arc: K-L, link: rod4, length: {value: 65.4, min: 50, max: 220, tol: 0.02}}
      - {arc: L-M, link: guide_lever, length: {value: 60, tol: 0.02}}
      - M-A
input: {rpm: 1000}
masses:
  eccentric: {section: {width: 16, thickness: 8}, density: 2700}
  rod1: {section: {width: 16, thickness: 8}, density: 2700}
  lever1: {section: {width: 16, thickness: 8}, density: 2700}
  rod2: {section: {width: 16, thickness: 8}, density: 2700}
  lever2: {section: {width: 16, thickness: 8}, density: 2700}
  rod3: {section: {width: 16, thickness: 8}, density: 2700}
  lever3: {section: {width: 16, thickness: 8}, density: 2700}
  rod4: {section: {width: 16, thickness: 8}, density: 2700}
  guide_lever: {section: {width: 16, thickness: 8}, density: 2700}
balance: {links: [eccentric, lever1, lever2, lever3, guide_lever], radius: 40}
synthesis:
  objective: minimax
  constraints: {full_rotation: true, transmission: [40, 140]}
  goals:
    - link: guide_lever
      input_offset: {value: -116.2, min: -180, max: 180}     # how the eccentric is keyed to the shaft
      angle_offset: {value: 30.3, min: -180, max: 180}     # how the bar is clamped to the lever
      targets:
        # Light targets on the way follow a cycloid, to keep the motion smooth.
        - {input: 15, angle: 1, weight: 0.003}
        - {input: 30, angle: 3.4, weight: 0.003}
        - {input: 45, angle: 7, weight: 0.003}
        - {input: 60, angle: 10.6, weight: 0.003}
        - {input: 75, angle: 13, weight: 0.003}
        - {input: 100, angle: 14}
        - {input: 108, angle: 14}
        - {input: 116, angle: 14}
        - {input: 124, angle: 14}
        - {input: 132, angle: 14}
        - {input: 140, angle: 14}
        - {input: 165, angle: 13, weight: 0.003}
        - {input: 180, angle: 10.6, weight: 0.003}
        - {input: 195, angle: 7, weight: 0.003}
        - {input: 210, angle: 3.4, weight: 0.003}
        - {input: 225, angle: 1, weight: 0.003}
        - {input: 250, angle: 0}
        - {input: 260, angle: 0}
        - {input: 270, angle: 0}
        - {input: 280, angle: 0}
        - {input: 290, angle: 0}
        - {input: 300, angle: 0}
        - {input: 310, angle: 0}
        - {input: 320, angle: 0}
        - {input: 330, angle: 0}
        - {input: 340, angle: 0}
        - {input: 350, angle: 0}
